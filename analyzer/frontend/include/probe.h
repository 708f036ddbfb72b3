/* Included before every source and cut from the output, so that one run of the compiler also tells
 * the target. A macro that is not defined stays as its name. */
"__x86_64__" __x86_64__
"__i386__" __i386__
"__aarch64__" __aarch64__
"__arm__" __arm__
"__riscv" __riscv
"__AVR__" __AVR__
"__AVR_XMEGA__" __AVR_XMEGA__
"__MSP430__" __MSP430__
"__APPLE__" __APPLE__
"_WIN32" _WIN32
"__CYGWIN__" __CYGWIN__
"__CHAR_BIT__" __CHAR_BIT__
"__CHAR_UNSIGNED__" __CHAR_UNSIGNED__
"__SIZEOF_SHORT__" __SIZEOF_SHORT__
"__SIZEOF_INT__" __SIZEOF_INT__
"__SIZEOF_LONG__" __SIZEOF_LONG__
"__SIZEOF_LONG_LONG__" __SIZEOF_LONG_LONG__
"__SIZEOF_INT128__" __SIZEOF_INT128__
"__SIZEOF_POINTER__" __SIZEOF_POINTER__
"__SIZEOF_FLOAT__" __SIZEOF_FLOAT__
"__SIZEOF_DOUBLE__" __SIZEOF_DOUBLE__
"__SIZEOF_LONG_DOUBLE__" __SIZEOF_LONG_DOUBLE__
"__DBL_MANT_DIG__" __DBL_MANT_DIG__
"__LDBL_MANT_DIG__" __LDBL_MANT_DIG__
"__FLT_EVAL_METHOD__" __FLT_EVAL_METHOD__
"__SIZE_TYPE__" __SIZE_TYPE__
"__PTRDIFF_TYPE__" __PTRDIFF_TYPE__
"__WCHAR_TYPE__" __WCHAR_TYPE__
"__CHAR16_TYPE__" __CHAR16_TYPE__
"__CHAR32_TYPE__" __CHAR32_TYPE__
"__BIGGEST_ALIGNMENT__" __BIGGEST_ALIGNMENT__
"__BYTE_ORDER__" __BYTE_ORDER__
"__ARM_SIZEOF_MINIMAL_ENUM" __ARM_SIZEOF_MINIMAL_ENUM
"__STDC_VERSION__" __STDC_VERSION__
"__STRICT_ANSI__" __STRICT_ANSI__
"__GNUC_GNU_INLINE__" __GNUC_GNU_INLINE__
"__GNUC__" __GNUC__
"__clang__" __clang__
#if defined __has_include && !defined __ABSINT_BUNDLED_LIBC__
#if __has_include(<newlib.h>) || __has_include(<picolibc.h>)
"newlib" 1
#elif __has_include(<bits/alltypes.h>)
"musl" 1
#elif __has_include(<gnu/libc-version.h>)
"glibc" 1
#endif
#endif
