"""Formats that are not read, so that the refusal can name them and say what to do."""

import re

from netdesign.io.readers.fault import UNKNOWN, Fault

_GRAPH = "makes a networkx graph of it"
_ADVICE = {
    "pandapower": f"pandapower.topology.create_nxgraph(pandapower.from_json(path)) {_GRAPH}",
    "pandapipes": f"pandapipes.topology.create_nxgraph(pandapipes.from_json(path)) {_GRAPH}",
    "pandapower's workbook": (
        f"pandapower.topology.create_nxgraph(pandapower.from_excel(path)) {_GRAPH}, "
        "and sheet= reads one of its tables"
    ),
    "EPANET": f"wntr.network.WaterNetworkModel(path).to_graph() {_GRAPH}",
    "PSS/E": "convert it to a MATPOWER case, as MATPOWER's psse2mpc does",
    "OpenStreetMap XML": f"osmnx.graph_from_xml(path) {_GRAPH}",
    "Graphviz": f"networkx.nx_pydot.read_dot(path) {_GRAPH}",
    "YAML": "load it with yaml.safe_load, and build a networkx graph of what it holds",
}
_SIGNS = {
    "pandapower": r'\A\s*\{[\s\S]*("pandapowerNet"|"pandapower\.\w+")',
    "pandapipes": r'\A\s*\{[\s\S]*"pandapipesNet"',
    "SWMM": r"^[ \t]{0,99}\[(CONDUITS|SUBCATCHMENTS|OUTFALLS)\]",
    "EPANET": r"^[ \t]{0,99}\[(JUNCTIONS|PIPES|RESERVOIRS|TANKS)\][ \t]*(;.*)?$",
    "PSS/E": (
        r"^[ \t]{0,9}0[ \t]{0,9}/[ \t]{0,9}END OF [\w -]{1,40} DATA|\A\s*@!\s*IC\b"
        r"|\A\s*[01][, \t]+\d+\.\d*([, \t][-\d., \t]{0,99})?/[ \t]*[a-z]"
        r"|\A\s*[01], *100\.0*, *(29|3\d)(, *[01]){2}, *[56]0\.0*[ \t]*$"
        r'|\A\s*\{[\s\S]{0,999}"caseid"\s*:'
    ),
    "OpenStreetMap XML": r"\A\s*(<\?xml[^>]*>\s*)?<osm\b",
    "Graphviz": (
        r'(^|\*/)[ \t]{0,99}(strict\s+)?(di)?graph(\s{1,99}(\w{1,99}|"[^"\n]{0,99}"))?\s{0,99}\{'
    ),
    "YAML": r"\A\s*(%YAML|---[ \t]*$)",
    "REPETITA": r"\A\s*NODES[ \t]+\d+\s+label\s",
    "TGF": r"\A1 (1|[^\d\n].*)\n2 .*\n(\d+ .*\n)*#\n\d+ \d",
}
_KEY = re.compile(r"""(- +)?["']?[^\W\d][\w ./()$-]{0,99}["']?:(\s|$)""")


def refusal(name: str) -> Fault:
    advice = f": {_ADVICE[name]}" if name in _ADVICE else ""
    return Fault(f"{UNKNOWN}. It is {name}, which is not read{advice}")


def _is_yaml(text: str) -> bool:
    """Every line at the margin is a key or an item, unlike those below a table's titles."""
    lines = [line for line in text.split("\n")[:-1] or [text] if line.strip()[:1] not in "#%"]
    outer = [line for line in lines if not line.startswith((" ", "\t", "]", "}", "---", "..."))]
    keyed = sum(bool(_KEY.match(line.lstrip())) for line in lines)
    nested = any(line.lstrip().startswith("- ") for line in lines)
    return keyed + nested > 1 and all(_KEY.match(line) or line[:2] == "- " for line in outer)


def refuse(text: str) -> None:
    """Raise if the text is the start of such a file."""
    for name, sign in _SIGNS.items():
        if re.search(sign, text, re.I | re.M):
            raise refusal(name)
    if _is_yaml(text):
        raise refusal("YAML")
