"""Sphinx's settings. build.py prepares the pages, and runs it."""

import inspect
import re
from functools import cached_property

import netdesign
import zdd_core

project = "netdesign"
release = netdesign.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
default_role = "literal"
add_module_names = False
smartquotes_action = "D"  # dashes only, so that a quoted value can be copied
autodoc_typehints = "none"  # it would spell out each union; `signature` puts them back
autodoc_inherit_docstrings = False
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"
napoleon_google_docstring = False
napoleon_use_param = napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
html_theme = "furo"
html_title = f"netdesign {release}"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_sphinx = html_show_copyright = html_copy_source = False

# These are more often a parameter or a method than the function of that name.
AMBIGUOUS = {"hubs", "cheapest", "plot", "write", "importance", "exact", "load"}


def signature(app, what, name, value, options, arguments, result):
    """As the source has it: `Weight`, and not the union that it stands for."""
    if not name.startswith("netdesign") or arguments in (None, "", "()"):
        return None
    own = inspect.signature(value)
    parameters = [p for p in own.parameters.values() if p.name != "self"]
    text = str(own.replace(parameters=parameters, return_annotation=own.empty))
    text = re.sub(r": 'Any'( = )?", lambda plain: "=" if plain[1] else "", text)
    result = (
        None
        if what == "class" or own.return_annotation in ("Any", "Same")
        else own.return_annotation
    )
    return re.sub(r": '(.*?)'", r": \1", text), result


def link_names(app, what, name, value, options, lines):
    package = zdd_core if name.startswith("zdd_core") else netdesign

    def linked(quoted):
        text, head = quoted[1], quoted[1].partition(".")[0]
        if head in ("netdesign", "zdd_core"):
            return f":py:obj:`{text}`"
        if head in package.__all__ and head not in AMBIGUOUS:
            return f":py:obj:`{text} <{package.__name__}.{text}>`"
        return quoted[0]

    lines[:] = [re.sub(r"(?<![:`])`([\w.]+)`", linked, line) for line in lines]


def skip(app, what, name, value, skipped, options):
    """Attributes are in their class's own description."""
    described = callable(value) or isinstance(value, property | cached_property)
    described |= inspect.isgetsetdescriptor(value) and bool(value.__doc__)
    return skipped or not described or (value.__doc__ or "").startswith("Internal to")


def setup(app):
    app.connect("autodoc-process-signature", signature)
    app.connect("autodoc-process-docstring", link_names)
    app.connect("autodoc-skip-member", skip)
