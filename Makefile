# make            the libraries, in target/release
# make demo       a C program: a small polynomial, then one of degree 2000
# make test       all tests; each one that needs a missing tool is named and skipped; takes ARGS
# make install    also uninstall; takes PREFIX, DESTDIR, and LIBDIR inside PREFIX
# make dist       a relocatable archive for machines without Rust
# make wheel      the Python wheel for manylinux2014, and the sdist, in target/wheels
# make bench      time and accuracy beside other root finders; takes ARGS
# make paper      the tables and pictures of the paper
# make header     rewrites include/cmvroots.h after a change in src/ffi

PREFIX ?= /usr/local
LIBDIR ?= lib
CARGO ?= cargo
# The tests set these, to install the build that they run on.
PROFILE := release
FEATURES :=
PYTHON ?= python3
OBJCOPY ?= objcopy
CARGO_TARGET_DIR ?= target

version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
abi := $(shell sed -n 's/^const ABI_VERSION: u32 = \(.*\);/\1/p' build.rs)
built := $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)
libraries := libcmvroots libcmvroots_lapack
# The endings of a shared library's name: for the linker, for the loader, and in full.
ifeq ($(shell uname -s),Darwin)
shared := .dylib
soname := .$(abi).dylib
versioned := .$(version).dylib
system_libs := -lm
localise = $(LD) -r -all_load -exported_symbol '_cmv_*' $< -o $(@D)/cmvroots.o
pointer_bytes := 8
else
shared := .so
soname := .so.$(abi)
versioned := .so.$(version)
system_libs := -lm -lpthread -ldl -lrt -lutil
localise = $(LD) -r --whole-archive $< -o $(@D)/cmvroots.o && \
	$(OBJCOPY) -w --keep-global-symbol='cmv_*' -R .llvmbc -R .llvmcmd -R .group $(@D)/cmvroots.o
# Byte 4 of an ELF file is 1 for 32 bits, 2 for 64.
pointer_bytes = $$((4 * $$(od -An -j4 -N1 -tu1 $(built)/libcmvroots.so)))
# Without these the linker drops a library whose names the program does not use itself.
keep := -Wl,--push-state,--no-as-needed
end_keep := -Wl,--pop-state
endif

root = $(DESTDIR)$(PREFIX)
lib := $(patsubst $(PREFIX)/%,%,$(LIBDIR))
share := share/cmvroots
# Installed files find each other from their own place, so an installation can be moved. The way up
# from a lib that is a symbolic link may lead anywhere, so what they name has a copy under lib.
beside_lib := include/cmvroots.h bindings/fortran/cmvroots.f90
fill_in = sed -e 's|@VERSION@|$(version)|' -e "s|@POINTER_BYTES@|$(pointer_bytes)|" -e 's|@SONAME@|$(soname)|' \
	-e 's|@UP@|$(shell echo '$(lib)' | sed 's|[^/][^/]*|..|g')|' -e 's|@SYSTEM_LIBS@|$(system_libs)|' \
	-e 's|@KEEP@|$(keep)|' -e 's|@END_KEEP@|$(end_keep)|'
generated := pkgconfig/cmvroots.pc pkgconfig/cmvroots-lapack.pc cmake/cmvroots/cmvroots-config.cmake \
	cmake/cmvroots/cmvroots-config-version.cmake
bindings := fortran/cmvroots.f90 julia/Project.toml $(patsubst bindings/%,%,$(wildcard bindings/julia/*/*.jl))
# Zig links against any version of glibc. It comes as a Python package, and so does maturin, which calls it.
zig_tools := $(abspath $(CARGO_TARGET_DIR))/zig-tools
with_zig := PATH="$(zig_tools)/bin:$$PATH"
licences := LICENSE-MIT LICENSE-APACHE
archive := cmvroots-$(version)-$(shell uname -m)-$(shell uname -s | tr A-Z a-z)

.PHONY: all demo test install uninstall dist wheel bench paper header clean

all: $(libraries:%=$(built)/%$(soname)) $(built)/static/libcmvroots.a

# A file target, so that `sudo make install` after `make` needs no cargo. Cargo may be configured to
# write elsewhere, so each file is brought from the place that its messages name.
$(built)/libcmvroots$(shared): Cargo.toml Cargo.lock build.rs $(shell find src bindings/lapack -type f)
	@mkdir -p $(built)
	$(CARGO) build --profile $(PROFILE) --features=$(FEATURES) --lib --message-format=json-render-diagnostics > $(built)/messages.json
	@for file in libcmvroots.a libcmvroots_lapack$(shared) $(@F); do \
		made=$$(sed -n "s|.*\"\([^\"]*/$$file\)\".*|\1|p" $(built)/messages.json | tail -n 1); \
		[ -s "$$made" ] || { echo "cargo built no $$file" >&2; exit 1; }; \
		[ "$$made" -ef $(built)/$$file ] || { rm -f $(built)/$$file && cp "$$made" $(built); } || exit; \
	done
	@touch $@

$(built)/libcmvroots.a $(built)/libcmvroots_lapack$(shared): $(built)/libcmvroots$(shared) ;

$(built)/%$(soname): $(built)/%$(shared)
	@ln -sf $(<F) $@

# Cargo's archive also defines Rust's runtime, and a cbrt and others that would replace the host's.
$(built)/static/libcmvroots.a: $(built)/libcmvroots.a
	@mkdir -p $(@D) && rm -f $@
	$(localise)
	$(AR) rcs $@ $(@D)/cmvroots.o

demo: all
	$(CC) -std=c99 -O2 -Iinclude examples/c/demo.c -o $(built)/demo \
		-L$(built) -lcmvroots -lm -Wl,-rpath,"$$(cd $(built) && pwd)"
	@$(built)/demo

test:
	$(CARGO) test --features internals $(ARGS)

install: all
	$(if $(filter /%,$(lib)),$(error LIBDIR must lie inside PREFIX))
	install -d "$(root)/include" "$(root)/$(lib)/cmvroots" \
		$(foreach file,$(generated),"$(root)/$(lib)/$(dir $(file))") \
		$(foreach file,$(bindings),"$(root)/$(share)/$(dir $(file))")
	install -m 644 include/cmvroots.h "$(root)/include"
	install -m 644 $(beside_lib) "$(root)/$(lib)/cmvroots"
	install -m 644 $(built)/static/libcmvroots.a "$(root)/$(lib)"
	for name in $(libraries); do \
		install -m 755 $(built)/$$name$(shared) "$(root)/$(lib)/$$name$(versioned)" && \
		ln -sf $$name$(versioned) "$(root)/$(lib)/$$name$(soname)" && \
		ln -sf $$name$(soname) "$(root)/$(lib)/$$name$(shared)" || exit; done
	install -m 644 $(licences) "$(root)/$(share)"
	for file in $(bindings); do install -m 644 bindings/$$file "$(root)/$(share)/$$file" || exit; done
	for file in $(generated); do \
		$(fill_in) bindings/c/$${file##*/}.in > "$(root)/$(lib)/$$file" && \
		chmod 644 "$(root)/$(lib)/$$file" || exit; done

uninstall:
	rm -f "$(root)/include/cmvroots.h" $(foreach file,libcmvroots.a $(generated) \
		$(foreach ending,$(shared) $(soname) $(versioned),$(libraries:=$(ending))),"$(root)/$(lib)/$(file)")
	rm -rf "$(root)/$(share)" "$(root)/$(lib)/cmake/cmvroots" "$(root)/$(lib)/cmvroots"

$(zig_tools)/installed:
	$(PYTHON) -m venv "$(@D)"
	"$(@D)/bin/pip" install --quiet 'maturin>=1.9.4,<2' ziglang
	@touch "$@"

wheel: $(zig_tools)/installed
	$(with_zig) maturin build --locked --release --zig --compatibility manylinux2014 --out $(CARGO_TARGET_DIR)/wheels
	$(with_zig) maturin sdist --out $(CARGO_TARGET_DIR)/wheels

dist: all
	rm -rf $(CARGO_TARGET_DIR)/dist
	$(MAKE) install DESTDIR=$(CARGO_TARGET_DIR)/dist PREFIX=/$(archive) LIBDIR=lib
	cp -R README.md docs examples $(CARGO_TARGET_DIR)/dist/$(archive)/$(share)
	cd $(CARGO_TARGET_DIR)/dist && tar czf $(archive).tar.gz $(archive) && rm -r $(archive)
	@echo $(CARGO_TARGET_DIR)/dist/$(archive).tar.gz

bench: all
	OPENBLAS_NUM_THREADS=1 MPS_JOBS=1 $(CARGO) bench --bench peers -- $(ARGS)

paper:
	$(CARGO) bench --bench paper

header:
	$(CARGO) run --quiet --package cmvroots-header > include/cmvroots.h.new
	mv include/cmvroots.h.new include/cmvroots.h

clean:
	$(CARGO) clean
