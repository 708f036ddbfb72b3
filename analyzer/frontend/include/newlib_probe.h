/* Preprocessed on its own, to tell how newlib or picolibc was configured. */
#if __has_include(<picolibc.h>)
#include <picolibc.h>
#else
#include <newlib.h>
#endif
"__NEWLIB__" __NEWLIB__
"__NEWLIB_MINOR__" __NEWLIB_MINOR__
"_NANO_FORMATTED_IO" _NANO_FORMATTED_IO
"_WANT_IO_C99_FORMATS" _WANT_IO_C99_FORMATS
"_WANT_IO_LONG_LONG" _WANT_IO_LONG_LONG
"TINY_STDIO" TINY_STDIO
"__TINY_STDIO" __TINY_STDIO
"PICOLIBC_INTEGER_PRINTF_SCANF" PICOLIBC_INTEGER_PRINTF_SCANF
"_FORMAT_DEFAULT_INTEGER" _FORMAT_DEFAULT_INTEGER
