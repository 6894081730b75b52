dnl Finds the compiler and the libraries, and writes config.mk for the Makefile.
AC_PREREQ([2.69])
AC_INIT([cwbc], [1.0.0])
AC_CONFIG_SRCDIR([src/cwbc.h])

AC_PROG_CC
AC_CHECK_TOOL([AR], [ar])
AC_CHECK_TOOL([OBJCOPY], [objcopy])
AS_IF([test -z "$AR" || test -z "$OBJCOPY"],
  [AC_MSG_ERROR([ar or objcopy is missing: install the package binutils, or run 'make setup'])])
AC_ARG_VAR([PKG_CONFIG], [the pkg-config program])
AC_ARG_VAR([PKG_CONFIG_PATH], [further folders for pkg-config to search])
AC_CHECK_TOOLS([PKG_CONFIG], [pkg-config pkgconf])
AS_IF([test -z "$PKG_CONFIG"],
  [AC_MSG_ERROR([pkg-config is missing: install the package pkg-config, or run 'make setup'])])

AC_MSG_CHECKING([for C11 with atomics])
given_cflags=$CFLAGS
CFLAGS="$CFLAGS -std=c11"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <stdatomic.h>
  _Static_assert(sizeof(atomic_int), "");]])],
  [AC_MSG_RESULT([yes])],
  [AC_MSG_ERROR([$CC cannot compile C11: install the package gcc or clang])])
CFLAGS=$given_cflags

dnl CWBC_MODULE(MODULE, IF-FOUND, IF-NOT): a library that pkg-config knows.
AC_DEFUN([CWBC_MODULE], [
  AC_MSG_CHECKING([for $1])
  AS_IF([$PKG_CONFIG --exists '$1'],
    [AC_MSG_RESULT([yes]); PACKAGES="$PACKAGES m4_bpatsubst([$1], [ .*])"; $2],
    [AC_MSG_RESULT([no]); $3])])

dnl CWBC_BZIP2(IGNORED, IF-FOUND, IF-NOT): Debian's libbz2 has no file for pkg-config.
AC_DEFUN([CWBC_BZIP2], [
  found=no
  AC_CHECK_HEADER([bzlib.h], [AC_CHECK_LIB([bz2], [BZ2_bzDecompress], [found=yes])], [], [ ])
  AS_IF([test $found = yes], [OTHER_LIBS="$OTHER_LIBS -lbz2"; $2], [$3])])

dnl CWBC_REQUIRED(MODULE, PACKAGE)
AC_DEFUN([CWBC_REQUIRED], [CWBC_MODULE([$1], [:], [missing="$missing $2"])])

dnl CWBC_OPTIONAL(NAME, FINDER, MODULE, PACKAGE, USE): defines HAVE_NAME if the library is there.
dnl --with-NAME insists on it.
AC_DEFUN([CWBC_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do without $5])])
  AS_IF([test "x$with_$1" != xno],
    [$2([$3], [FEATURES="$FEATURES -DHAVE_[]m4_toupper([$1])"],
      [AS_IF([test "x$with_$1" = xyes], [missing="$missing $4"],
        [AC_MSG_WARN([building without $5: install the package $4 to have it])])])])])

AC_SUBST([PACKAGES], [''])
AC_SUBST([FEATURES], [''])
AC_SUBST([OTHER_LIBS], ['-lm -pthread'])
missing=
CWBC_REQUIRED([glib-2.0 >= 2.64], [libglib2.0-dev])
AS_IF([test -z "$missing"], [CWBC_REQUIRED([gio-2.0], [libglib2.0-dev])])
CWBC_REQUIRED([zlib], [zlib1g-dev])
CWBC_REQUIRED([jansson], [libjansson-dev])
CWBC_OPTIONAL([isal], [CWBC_MODULE], [libisal], [libisal-dev], [ISA-L's faster gzip reader])
CWBC_OPTIONAL([bzip2], [CWBC_BZIP2], [], [libbz2-dev], [bzip2 input])
CWBC_OPTIONAL([lzma], [CWBC_MODULE], [liblzma], [liblzma-dev], [xz input])
CWBC_OPTIONAL([zstd], [CWBC_MODULE], [libzstd], [libzstd-dev], [zstd input])
AS_IF([test -n "$missing"], [AC_MSG_ERROR([libraries are missing. Their packages:$missing
On Debian or Ubuntu, 'make setup' installs them.])])

AC_SUBST([PACKAGE_CFLAGS], [$($PKG_CONFIG --cflags $PACKAGES)])
AC_SUBST([PACKAGE_LIBS], [$($PKG_CONFIG --libs $PACKAGES)])

AC_CONFIG_FILES([config.mk:mk/config.in])
AS_IF([test "$srcdir" != .], [AC_CONFIG_FILES([Makefile:mk/elsewhere.in])])
AC_OUTPUT
