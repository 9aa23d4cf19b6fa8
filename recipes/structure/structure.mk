# `make headings` fits build/headings.weights on made-up pages, in a few minutes. It needs Chromium,
# debian-handbook and the fonts of `make eng`. `make structure-figures` measures on other such pages.

STRUCTURE = recipes/structure

.PHONY: headings bundle-headings structure-figures
headings: build/headings.weights

bundle-headings: build/headings.weights
	cp $< ocrtool/tessdata/

build/headings.weights: $(wildcard $(STRUCTURE)/*.py) ocrtool/structure/headings.py
	$(BIN)/python $(STRUCTURE)/pages.py build/structure/fit 600 1
	$(BIN)/python $(STRUCTURE)/headings.py $@ build/structure/fit/*.pdf

structure-figures:
	$(BIN)/python $(STRUCTURE)/pages.py build/structure/test 100 4
	$(BIN)/python $(STRUCTURE)/measure.py build/structure/test/*.pdf
