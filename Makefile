# Everything that these targets build goes in .build/.
BUILD := $(CURDIR)/.build
LIBRARY := $(BUILD)/library
export CARGO_TARGET_DIR := $(BUILD)/target
export PATH := $(PATH):$(HOME)/.cargo/bin
WITH_BUILD := R_LIBS="$(LIBRARY)$${R_LIBS:+:$$R_LIBS}"

.PHONY: demo check test install build document vignettes site dist benchmarks clean

# Installs the package, and runs it on real data.
demo: install
	Rscript tools/dev/demo.R

# Installs the package in your R library.
install:
	sh tools/dev/setup.sh use
	Rscript tools/dev/packages.R library
	R CMD INSTALL --clean .

# Runs the linters and the tests, for everyday work.
check: build
	$(WITH_BUILD) bash tools/dev/test.sh quick

# Runs every test and check.
test: build
	$(WITH_BUILD) bash tools/dev/test.sh

# Installs the package in .build/, for the targets below.
build:
	sh tools/dev/setup.sh develop
	mkdir -p "$(LIBRARY)"
	R CMD INSTALL --clean --library="$(LIBRARY)" .

# Regenerates the Rust wrappers, NAMESPACE and man/.
document: build
	$(WITH_BUILD) Rscript tools/dev/document.R "$(LIBRARY)"

# Reruns the vignettes that use real data, and the figures in man/. Needs ACDC_DATA, and
# pngquant, which keeps the installed package small.
vignettes: build
	$(WITH_BUILD) Rscript tools/dev/vignettes.R
	$(WITH_BUILD) Rscript tools/dev/figures.R
	$(WITH_BUILD) Rscript tools/dev/demo.R man/figures/README-demo.png
	pngquant --force --ext .png --nofs 128 vignettes/figures/*.png man/figures/*.png

# Builds the site in docs/. Needs pkgdown.
site: build
	$(WITH_BUILD) Rscript tools/dev/site.R

# Builds the source tarball, with the crates inside, in .build/dist/.
dist: build
	$(WITH_BUILD) sh tools/dev/dist.sh

# Needs ACDC_DATA. See inst/benchmarks/README.md.
benchmarks: build
	cd inst/benchmarks && for script in bench-*.R plot-suites.R; do $(WITH_BUILD) Rscript $$script || exit 1; done

clean:
	rm -rf "$(BUILD)" acdc-demo.png
