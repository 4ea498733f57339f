"""The commands, a module each. They import the library inside `command`, so that each loads only what it needs."""
