from zdd_core.specs.hops import HopSpec as HopSpec
