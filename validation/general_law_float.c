/* The general law in single precision. */
#define REAL float
#include "general_law.c"
