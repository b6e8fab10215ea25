@echo off
rem Runs a command in the project's own environment. See run.py.
set "PYTHON=python"
where /q py && set "PYTHON=py -3"
%PYTHON% "%~dp0run.py" %*
