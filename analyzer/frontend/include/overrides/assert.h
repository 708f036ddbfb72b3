/* Every C library spells a failed assertion differently; this gives them all one form. */
#ifndef __ABSINT_BUNDLED_LIBC__
#if !defined __has_include_next
#include_next <assert.h>
#elif __has_include_next(<assert.h>)
#include_next <assert.h>
#endif
#endif

#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __absint_assert_or_abort((__VA_ARGS__))
#endif

#ifndef static_assert
#if __STDC_VERSION__ >= 201112L
#define static_assert _Static_assert
#endif
#endif
