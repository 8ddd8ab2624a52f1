"""What many public calls share. A docstring lists such parameters and errors by name alone, and
`publish` spells them out from here."""

SHARED = """
graph : networkx graph
    The sites, and the links that may be built. It is copied, never changed.
constraint : Constraint or None
    What a design must meet. Join several with `&`.
candidates : Constraint
    The designs to choose among. By default, those that connect every node. Pass a shape, such as
    `Path`, or `AnySubgraph()` to let a design leave nodes out.
weight : Weight
    Each link's cost: an attribute's name, a mapping from links, or one number for all.
node_weight : Weight, optional
    The cost of each node that the design reaches. A negative one is a prize.
gap : number
    Stop once the cost is proved within this share of the least possible, such as 0.01 for 1%.
seed : int
    The same seed gives the same design, unless a `timeout` cuts the search short.
effort : number, optional
    Stop after this much counted work. 1 is about a second of one core.
start : Design or list of links, optional
    A design to begin from. If it is valid, the result is no worse. If not, it is a hint.
method : {"auto", "diagrams", "mip", "heuristic"}
    Where bounds come from: both sources, decision diagrams alone, or linear programs alone.
    "heuristic" looks for a good design and gives up on a proof.
threads : int, optional
    How many cores to use. By default, all that the process may.
memory : number or str, optional
    The most memory to use, in bytes or as "4GB". By default, 80% of what is free.
timeout : number, optional
    The most seconds to take.
progress : bool, optional
    Whether to show a bar. By default, only in a terminal or a notebook.
order : list of links, optional
    Every link, in the order in which the diagram decides them. It changes the time and the
    memory, never the designs. By default it is chosen for you.
pairs : list of (node, node)
    Such as `all_pairs` and `star` give. In a directed graph, from the first to the second.
hops, limit, weight : optional
    Keep each path short: at most `hops` links, and at most `limit` in its total of `weight`, as
    in `limit=300, weight="length"`.
availability : Weight
    The share of the time that each link works, from 0 to 1: an attribute's name, a mapping from
    links, or one number for all.
nodes : Weight, optional
    The availability of each node. A failed node takes its links down. By default none fails.
groups : list of (links, availability), optional
    Links that also fail together, such as those in one duct.
service : Constraint
    What the working links must meet for the network to be up. By default, connect every node.
hubs : list of nodes
    A site is served while it reaches any one of these that works.
other : DesignSet
    A set of designs of the same graph.
ax : matplotlib axes, optional
    Where to draw. By default, in a new figure.
client : dask.distributed.Client
    Such as `netdesign.cluster.connect` gives.
InputError
    If a node or a link is unknown, or a value is missing or out of range. It names them.
Infeasible
    If there is no design.
LimitError
    If time, memory or a fixed limit of the engine runs out before there is a result.
Interrupted
    On Ctrl-C. Its `design` is the best so far.
FileAccessError
    If the file cannot be opened or written.
MissingPackageError
    If an optional package is not installed. It says how to install it.
"""
