# `make structure` fits the networks of ocrtool/structure/ on made-up pages, in a few minutes, and
# bundles them. It needs Chromium, debian-handbook, fonts-wqy-microhei and the fonts of `make eng`.
# `make structure-figures` measures on other such pages.

STRUCTURE = recipes/structure

.PHONY: structure structure-figures

# Headings are fitted on the paragraphs that the new first network finds.
structure:
	$(BIN)/python $(STRUCTURE)/pages.py build/structure/fit 875 1
	$(BIN)/python $(STRUCTURE)/fit.py ocrtool/tessdata/paragraphs.weights build/structure/fit/*.pdf
	$(BIN)/python $(STRUCTURE)/fit.py ocrtool/tessdata/headings.weights build/structure/fit/*.pdf

structure-figures:
	$(BIN)/python $(STRUCTURE)/pages.py build/structure/test 100 4
	$(BIN)/python $(STRUCTURE)/measure.py build/structure/test/*.pdf
