"""Sphinx settings."""

import bernstein

project = "bernstein"
release = bernstein.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "numpydoc",
    "matplotlib.sphinxext.plot_directive",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "examples"]
templates_path = ["_templates"]
default_role = "autolink"

autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"
numpydoc_show_class_members = False
plot_formats = [("svg", 100)]
plot_html_show_formats = False
plot_html_show_source_link = False
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "ignore_pattern": r"tour\.py",
    "download_all_examples": False,
    "write_computation_times": False,
    "within_subsection_order": "FileNameSortKey",
}

html_theme = "pydata_sphinx_theme"
html_title = "bernstein"
html_show_copyright = False
html_show_sourcelink = False
html_sidebars = {
    page: []
    for page in ("tutorial", "algorithms", "accuracy", "performance", "contributing")
}
html_theme_options = {"header_links_before_dropdown": 8, "navbar_align": "left"}
