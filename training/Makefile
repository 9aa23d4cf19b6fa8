# Turns a folder of fonts, scans or lines into MODEL.traineddata, and evaluates it. See README.md.
#
#     make FONTS=~/my-fonts
#     make SCANS=~/my-pages TESTS=~/other-pages
#     make LINES=~/my-lines TESTS=~/other-lines

HERE := $(dir $(lastword $(MAKEFILE_LIST)))

MODEL = mine
FONTS =
SCANS =
LINES =
TESTS =
ENGINE = $(if $(LINES),network,shape)
FROM = $(if $(filter network,$(ENGINE)),eng)
EVAL_FLAGS = --psm 6

# To other programs, LINES is the height of the terminal.
unexport LINES

ifeq ($(strip $(FONTS) $(SCANS) $(LINES) $(SHEETS)),)
$(error Nothing to train on: set FONTS, SCANS or LINES to a folder, as $(HERE)README.md shows)
endif
ifeq ($(origin OCRTOOL)$(shell command -v ocrtool),undefined)
$(error ocrtool is not on PATH: install it as $(HERE)README.md shows)
endif

# $(call contents,SETTING,SUFFIXES) puts the files with those suffixes in the place of each folder.
contents = $(foreach name,$($1),$(if $(realpath $(name)/.),$(call in_folder,$(name),$2),$(name)))
in_folder = $(or $(wildcard $(addprefix $(patsubst %/,%,$1)/*.,$2)),\
  $(error $1: holds no file with one of the suffixes $2))
# make and some shells leave the ~ of FONTS=~/my-fonts as it is.
at_home = $(patsubst ~/%,$(HOME)/%,$1)

$(foreach setting,FONTS SCANS LINES TESTS,\
  $(eval override $(setting) := $$(call at_home,$$($(setting)))))
$(foreach name,$(SCANS) $(LINES) $(TESTS),\
  $(if $(realpath $(name))$(wildcard $(name)),,$(error $(name): no such file or folder)))

override FONTS := $(call contents,FONTS,ttf otf ttc TTF OTF TTC)
IMAGES = png tif tiff jpg jpeg webp bmp PNG TIF TIFF JPG JPEG

# The classic engine takes a step for each image. A network takes whole folders, of any size.
ifeq ($(ENGINE),network)
SHEETS += $(SCANS) $(LINES)
else
SHEETS += $(call contents,SCANS,$(IMAGES)) $(call contents,LINES,$(IMAGES))
$(foreach image,$(filter $(addprefix %.,$(IMAGES)),$(SHEETS)),$(if $(realpath $(image)),\
  $(if $(realpath $(addprefix $(basename $(image)),.gt.txt .box .xml)),,\
    $(error $(image): has no transcript; type what it says into $(basename $(image)).gt.txt))))
endif

.PHONY: all
all: model

include $(HERE)ocrtool.mk

ifneq ($(TESTS),)
EVAL_FLAGS = --psm $(if $(LINES),7,6)
all: evaluate
else ifneq ($(FONTS),)
# A page that training never saw: other text, at another size. Its box file is the truth.
override TESTS := $(BUILD)/proof.tif
all: evaluate
evaluate: $(BUILD)/proof.tif
$(BUILD)/proof.tif: $(HERE)proof.txt $(MODEL).traineddata
	$(OCRTOOL) text2image --text $< --font $(call ocr.word,$(firstword $(FONTS))) --ptsize 11 \
	  --seed 7 --xsize 2000 --outputbase $(basename $@)
else
all:
	@echo "To evaluate $(MODEL).traineddata, set TESTS to a folder of other images and their text."
endif
