"""From a ledger to whole people, tables and measures."""
