// One C++ source makes R link the package with the C++ runtime, which the library needs.
