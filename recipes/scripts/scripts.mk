# `make scripts` trains the network that tells a page's orientation and script, and bundles it.
# FONT_FOLDERS must hold fonts for every script.

FONT_FOLDERS ?= /usr/share/fonts

.PHONY: scripts
scripts: extras
	$(RECIPE_PYTHON) recipes/scripts/train.py $(FONT_FOLDERS)
