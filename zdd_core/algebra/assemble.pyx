"""Make ZDDs from listed sets, from listed nodes, and from a ZDD in another item order."""

from zdd_core.algebra.nodes cimport Nodes
from zdd_core.algebra.rules cimport REORDER, UNION, WITH_ITEM, WITHOUT_ITEM, Operation, combine
from zdd_core.algebra.workspace cimport Node, Space, Workspace, make, recall, remember
from zdd_core.runtime.platform cimport i64, u32


cdef struct Batch:
    u32* families
    i64 count

cdef struct Reordering:
    u32 root
    const int* old_items  # for each new item


cdef u32 unite_all(Space* space, void* context) noexcept nogil:
    cdef u32* families = (<Batch*>context).families
    cdef i64 index, count = (<Batch*>context).count
    while count > 1:
        for index in range(count // 2):
            families[index] = combine(space, UNION, families[2 * index], families[2 * index + 1])
        families[count // 2] = families[count - 1] if count & 1 else 0
        count = (count + 1) // 2
    return families[0] if count else 0


def from_sets(list sets, int n):
    """Each set is a list of ascending items."""
    cdef Workspace workspace = Workspace(n)
    cdef Batch batch = Batch(<u32*>workspace.allocate(len(sets) * sizeof(u32)), len(sets))
    cdef u32 chain
    cdef i64 index
    for index, items in enumerate(sets):
        chain = 1
        for item in reversed(<list>items):
            chain = make(&workspace.space, item, 0, chain)
        batch.families[index] = chain
        workspace.session.checkpoint()
    return workspace.export(workspace.run(unite_all, &batch))


def from_rows(list rows, i64 root, int n):
    """Row i is (item, low, high) of node i + 2; children come first and have later items."""
    cdef Workspace workspace = Workspace(n, len(rows))
    cdef u32* names = <u32*>workspace.allocate((len(rows) + 2) * sizeof(u32))
    cdef i64 index, low, high
    cdef int item
    names[0], names[1] = 0, 1
    for index, (item, low, high) in enumerate(rows):
        names[index + 2] = make(&workspace.space, item, names[low], names[high])
    workspace.session.check()
    return workspace.export(names[root])


cdef u32 cofactor(Space* space, Operation branch, u32 f, int item) noexcept nogil:
    cdef Node node = space.nodes[f]
    cdef u32 result
    if node.item > item:
        return 0 if branch == WITH_ITEM else f
    if node.item == item:
        return node.high if branch == WITH_ITEM else node.low
    if recall(space, branch, f, item, &result):
        return result
    result = make(space, node.item, cofactor(space, branch, node.low, item),
                  cofactor(space, branch, node.high, item))
    return remember(space, branch, f, item, result)


cdef u32 reordered(Space* space, const int* old_items, u32 f, int item) noexcept nogil:
    """f, over old items, as a family over the new items from `item` on."""
    cdef u32 result
    if f < 2:
        return f
    if recall(space, REORDER, f, item, &result):
        return result
    result = make(
        space, item,
        reordered(space, old_items, cofactor(space, WITHOUT_ITEM, f, old_items[item]), item + 1),
        reordered(space, old_items, cofactor(space, WITH_ITEM, f, old_items[item]), item + 1),
    )
    return remember(space, REORDER, f, item, result)


cdef u32 reorder_root(Space* space, void* context) noexcept nogil:
    return reordered(space, (<Reordering*>context).old_items, (<Reordering*>context).root, 0)


def reorder(Nodes nodes not None, list old_items):
    cdef Workspace workspace = Workspace(nodes.store.n, nodes.store.size)
    cdef Reordering request = Reordering(workspace.load(nodes), workspace.integers(old_items))
    return workspace.export(workspace.run(reorder_root, &request))


def relabel(Nodes source not None, list new_items, int n):
    """The same nodes, with item i renamed `new_items[i]`; the names must ascend."""
    cdef Nodes nodes = Nodes()
    cdef i64 index
    nodes.open(n, source.store.size, source.store.depth)
    nodes.store.root = source.store.root
    for index in range(source.store.depth):
        nodes.store.items[index] = new_items[source.store.items[index]]
        nodes.store.starts[index] = source.store.starts[index]
    with nogil:
        for index in range(2 * source.store.size):
            nodes.store.arcs[0][index] = source.store.arcs[0][index]
    return nodes
