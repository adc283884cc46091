"""The inner loops in C++. Each folder with a module.cpp is built as the module of its name, with an underscore."""
