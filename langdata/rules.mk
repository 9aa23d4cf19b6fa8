# `make NAME` builds build/NAME.traineddata for each recipe that adds its NAME to RECIPES.
# A recipe is langdata/NAME/NAME.mk, and sets those of these variables that it needs:
#
# NAME_WORDFREQ   the code of a word-frequency list in the wordfreq package
# NAME_SPELLINGS  word lists that give back the letters which wordfreq folds, such as ß
# NAME_CORPUS     more text; by default langdata/NAME/text.txt, which shows marks and numbers
# NAME_OPTIONS    for `ocrtool langdata`
# NAME_FONTS      a list of fonts with their packages; by default langdata/NAME/fonts.txt
# NAME_NEEDS      PACKAGE:FILE for every other Debian package that it reads

OCRTOOL = $(BIN)/ocrtool

include ocrtool/train/names.mk

define recipe
$1_CORPUS ?= langdata/$1/text.txt
$1_FONTS ?= langdata/$1/fonts.txt
$1_COUNTS = $$(if $$($1_WORDFREQ),build/$1/wordfreq.tsv)
$1_TEXTS = $$(call ocr.files,$$($1_CORPUS))
$1_LISTS = $$(call ocr.files,$$($1_SPELLINGS))
$1_SOURCES = langdata/$1/$1.mk $$(call ocr.pattern,$$(call ocr.existing,$$($1_TEXTS) $$($1_LISTS)))
$$(call ocr.check,$$($1_TEXTS) $$($1_LISTS) $$($1_FONTS))

.PHONY: $1 $1-needs
$1: build/$1.traineddata

$1-needs: | $$(INSTALLED)
	@$$(BIN)/python langdata/needs.py $$(call ocr.quoted,$$($1_FONTS)) \
	  $$(foreach need,$$($1_NEEDS),$$(call ocr.word,$$(need))) $$(if $$($1_WORDFREQ),--wordfreq)

build/$1/wordfreq.tsv: langdata/frequencies.py $$($1_SOURCES) | $1-needs
	$$(BIN)/python $$< $$($1_WORDFREQ) $$@ $$(call ocr.quoted,$$($1_LISTS))

build/$1/$1.alphabet: $$($1_COUNTS) $$($1_SOURCES) | $1-needs
	$$(OCRTOOL) langdata $1 $$($1_COUNTS) $$(call ocr.quoted,$$($1_TEXTS)) -o build/$1 $$($1_OPTIONS)

build/$1.traineddata: build/$1/$1.alphabet $$(call ocr.pattern,$$($1_FONTS))
	$$(OCRTOOL) train $1 --langdata build/$1 --font-list $$(call ocr.quoted,$$($1_FONTS)) -o build
endef

$(foreach name,$(RECIPES),$(eval $(call recipe,$(name))))
