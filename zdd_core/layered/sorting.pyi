# Only other Cython modules use this one: see its .pxd file.
