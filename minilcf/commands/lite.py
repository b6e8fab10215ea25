"""`minilcf lite`: build the course as a static site."""

from pathlib import Path

import click

from minilcf.browser import build_site
from minilcf.commands.running import comment, failure_reported

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.argument("site", metavar="DIR", type=Path)
@click.option("--notebooks", type=_FOLDER, help="Hand out this folder in place of the course.")
@click.option(
    "--pyodide", type=_FOLDER, help="Serve this copy of Pyodide, and not that on its CDN."
)
def lite(site: Path, notebooks: Path | None, pyodide: Path | None) -> None:
    """Build the course as a static JupyterLite site, which runs in the browser.

    It needs the extra `lite`, and downloads some wheels with pip. DIR must be new or empty.
    """
    with failure_reported():
        build_site(site, notebooks, pyodide)
    comment(f"put {site} on any web server, or try it with `python -m http.server -d {site}`")
