# Installing and packaging; `make check-package` runs these.

project_make() { make -C "$TOP" LDCONFIG=: "$@" >/dev/null; }

test_a_clone_installs_and_can_then_go() {
  [[ -e $TOP/.git ]] || skip 'this is not a git checkout'
  git -c safe.directory='*' clone --quiet --depth 1 "file://$TOP" clone
  env -u BUILD -u CONFIG make -C clone -j"$(nproc)" install prefix="$PWD/my prefix" CFLAGS=-O0 \
    LDCONFIG=: >/dev/null
  same "$(git -C clone status --porcelain)" ''
  rm -rf clone
  "$TOP/tests/project/installed" 'my prefix'
}

test_uninstall_takes_away_all_that_is_ours_and_nothing_else() {
  mkdir -p stage/usr/{bin,share/man/man1}
  echo theirs | tee stage/usr/bin/cwb-encode >stage/usr/share/man/man1/cwb-encode.1
  find stage ! -type d -exec cksum {} + | sort >before
  project_make install DESTDIR="$PWD/stage" prefix=/usr
  same "$(find stage -xtype l)" ''
  not grep -F "$PWD" stage/usr/lib/pkgconfig/cwbc.pc
  project_make uninstall DESTDIR="$PWD/stage" prefix=/usr
  find stage ! -type d -exec cksum {} + | sort | diff before -
  same "$(find stage -name '*cwbc*')" ''
}

test_all_can_read_what_is_installed_under_a_strict_umask() {
  (umask 077 && project_make install DESTDIR="$PWD/stage")
  same "$(find stage/* ! -perm -o=r)" ''
}

test_man_finds_the_cwb_names_with_their_folder_on_the_path() {
  command -v man >/dev/null || skip 'man is not installed'
  project_make install prefix="$PWD/prefix"
  same "$(PATH=$PWD/prefix/libexec/cwbc:$PATH MANPATH='' man -w cwb-makeall)" \
    "$PWD/prefix/share/man/man1/cwbc-index.1"
}

test_the_libraries_export_the_header_and_no_more() {
  project_make install prefix="$PWD/prefix"
  grep -E '^CWBC_(API|CHECKED)' -A 1 prefix/include/cwbc.h | grep -oP '^[^/]*?\b\Kcwbc_\w+(?=\()' |
    sort -u >declared
  grep -qx cwbc_version declared
  nm --dynamic --defined-only prefix/lib/libcwbc.so | awk '{ print $3 }' | sort | diff declared -
  nm --extern-only --defined-only prefix/lib/libcwbc.a | awk '$3 { print $3 }' | sort | diff declared -
}

test_the_debian_package_works() {
  command -v dpkg-deb >/dev/null || skip 'this system is not like Debian'
  project_make deb
  package=$(cd "$TOP" && realpath "$BUILD/cwbc_$(cwbc --version | cut -d' ' -f2)"_*.deb)
  [[ $(dpkg-deb --field "$package" Depends) == *libglib2.0* ]]
  dpkg-deb --extract "$package" root
  same "$(find root -xtype l)" ''
  sed -i "s|^prefix=|&$PWD/root|" root/usr/lib/*/pkgconfig/cwbc.pc
  "$TOP/tests/project/installed" root/usr
}
