"""Choose links and the modules on them: the strategies of `dimension`."""
