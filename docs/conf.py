"""Sphinx settings."""

import bernstein

project = "bernstein"
release = bernstein.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",  # so that formulas show without the internet
    "numpydoc",
    "matplotlib.sphinxext.plot_directive",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "examples"]
templates_path = ["_templates"]
default_role = "autolink"

# A class's page lists its members under these headings, and each gets a page.
TOPICS = {
    "Construction": "arc fit interpolate from_curves from_derivatives from_function "
    "from_numpy from_power from_scipy",
    "Evaluation": "__call__ derivatives taylor grid gradient hessian inverse "
    "design_matrix geometric_scheme",
    "Calculus": "derivative antiderivative integrate marginal",
    "New objects from old": "split restrict reverse transform elevate_degree "
    "reduce_degree coordinate compose dot cross at isocurve boundary",
    "Direction and bending": "tangent normal frenet_frame curvature torsion "
    "gaussian_curvature mean_curvature",
    "Size": "length parameter_at_length area bounding_box bounds max_norm",
    "Searches": "roots solve inflections project distance intersect self_intersections",
    "Outlines": "winding_number offset",
    "Proved bounds": "error_bound enclosure",
    "Drawing and export": "plot flatten tessellate to_bpoly to_bspline to_numpy",
}
autosummary_context = {"topics": {key: names.split() for key, names in TOPICS.items()}}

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
PLAIN_PAGES = (
    "tutorial algorithms accuracy bounds performance history contributing internals"
)
html_sidebars = {page: [] for page in PLAIN_PAGES.split()}
html_theme_options = {
    "header_links_before_dropdown": 10,
    "navbar_align": "left",
    # Otherwise every page of the reference would list all the others.
    "collapse_navigation": True,
}
