// Stands in for Thrust's header of this name.
#include <thrust/tabulate.h>
