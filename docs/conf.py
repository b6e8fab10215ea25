"""The manual as a site: `./run sphinx-build -W docs build/docs`."""

import os
import shutil
import sys
from importlib import metadata
from pathlib import Path

os.environ["MINILCF_PLAIN"] = "1"  # the reference is made from the plain store's source
HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

project = html_title = "minilcf"
release = metadata.version("minilcf")
extensions = ["myst_nb", "sphinx_copybutton", "sphinx.ext.viewcode", "public_names"]
myst_heading_anchors = 3
highlight_language = "text"
add_module_names = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_static_path = ["theme.css"]
html_css_files = ["theme.css"]
html_show_copyright = False

# Copying an example leaves out its prompts and its output.
copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True

# The course is run, in a copy that git ignores.
shutil.copytree(HERE.parent / "examples", HERE / "course", dirs_exist_ok=True)
exclude_patterns = ["**/.ipynb_checkpoints"]
nb_execution_mode = "cache"
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_output_stderr = "remove"
suppress_warnings = ["mystnb.unknown_mime_type"]  # a widget needs a running kernel
