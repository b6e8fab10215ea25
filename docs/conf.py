"""The manual as a site: `./run sphinx-build -W docs build/docs`."""

import os
import sys
from importlib import metadata
from pathlib import Path

os.environ["MINILCF_PLAIN"] = "1"  # the reference is made from the plain store's source
sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "minilcf"
release = metadata.version("minilcf")
extensions = ["myst_parser", "sphinx.ext.viewcode", "public_names"]
myst_heading_anchors = 3
highlight_language = "text"
add_module_names = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_show_copyright = False
