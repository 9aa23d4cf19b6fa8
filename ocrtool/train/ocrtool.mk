# Rules that train a model with ocrtool's chain of commands. A Makefile needs only:
#
#     MODEL = mine
#     FONTS = MyFont.ttf
#     include $(shell ocrtool train --makefile)
#
# MODEL      `make` builds MODEL.traineddata
# ENGINE     shape, the default, or network
# FONTS      font files, or names with _ for each space
# TEXT       the text to draw in them; by default the characters of English
# PRINTINGS  the sizes and exposures to draw it at, each POINTS_EXPOSURE
# SHEETS     images, each with a .box file, a .gt.txt transcript, or a PAGE or ALTO .xml file
#            beside it; for a network, also folders of them
# WORDS      a dictionary, one word to a line
# AMBIGS     a unicharambigs file; by default, two single quotes are read as a double one
# CONFIG     a config file for the model to carry
# FROM       for a network: the model to fine-tune
# MINUTES    for a network: how long to train
# EPOCHS     for a network: how often to train on each line
# TARGET_ERROR for a network: the error to stop at, in percent
# VALIDATION for a network: images or folders that tell which network is the best, and when to stop
# TRAIN_FLAGS for a network: other options for `ocrtool train`, such as --text-from-names
# TESTS      images or folders with truth, for `make evaluate`
# EVAL_FLAGS options for `ocrtool eval`, such as --psm 6
# BUILD      the folder for intermediate files, which belongs to these rules
#
# File names may hold anything but white space. ocrtool writes every file under another name and
# then renames it, so an interrupted run leaves no partial target.

OCRTOOL ?= ocrtool
ENGINE ?= shape
TEXT ?= $(if $(filter shape,$(ENGINE)),$(OCRTOOL_RULES)characters.txt)
AMBIGS ?= $(OCRTOOL_RULES)quotes.unicharambigs
PRINTINGS ?= 8_1 9_-1 10_0 12_2
BUILD ?= build/$(MODEL)
OCRTOOL_RULES := $(dir $(lastword $(MAKEFILE_LIST)))

ifeq ($(strip $(MODEL)),)
$(error Set MODEL to the name of the model before the include line)
endif
ifeq ($(strip $(FONTS) $(SHEETS)),)
$(error Set FONTS or SHEETS before the include line)
endif
ifeq ($(filter shape network,$(ENGINE)),)
$(error ENGINE must be shape or network)
endif

include $(OCRTOOL_RULES)names.mk

$(foreach setting,MODEL BUILD,\
  $(if $(call ocr.odd,$($(setting)))$(filter -%,$($(setting)))$(word 2,$($(setting))),\
    $(error $($(setting)): make cannot build a file of this name; change $(setting))))

$(foreach setting,FONTS TEXT SHEETS WORDS AMBIGS CONFIG FROM VALIDATION,\
  $(eval ocr.$(setting) := $$(call ocr.files,$$($(setting)))))
$(call ocr.check,$(ocr.TEXT) $(ocr.SHEETS) $(ocr.WORDS) $(ocr.AMBIGS) $(ocr.CONFIG) \
  $(call ocr.files,$(TESTS)) $(ocr.FONTS) $(ocr.FROM) $(ocr.VALIDATION))

.DELETE_ON_ERROR:
.PHONY: model evaluate clean-model ocrtool-always

model: $(MODEL).traineddata

# $(call remember,NAME,VALUE) keeps $(BUILD)/NAME.setting, which is newer whenever VALUE changes.
remember = $(eval $(call remember_rules,$1,$(strip $(call ocr.key,$2))))
define remember_rules
ifneq ($$(shell cat $(BUILD)/$1.setting 2>/dev/null),$2)
$(BUILD)/$1.setting: ocrtool-always
endif
$(BUILD)/$1.setting:
	@mkdir -p $$(@D)
	@echo '$2' > $$@.part && mv $$@.part $$@
endef

$(call remember,engine,$(ENGINE))
$(MODEL).traineddata: $(BUILD)/engine.setting

ifeq ($(ENGINE),network)

# Training keeps a checkpoint in BUILD, from which the next `make` goes on if this one is stopped.
ocr.option = $(foreach value,$2,$1 $(call ocr.word,$(value)))
NETWORK_FLAGS := $(call ocr.quoted,$(ocr.SHEETS)) $(call ocr.option,--font,$(ocr.FONTS)) \
  $(call ocr.option,--text,$(ocr.TEXT)) $(call ocr.option,--words,$(ocr.WORDS)) \
  $(call ocr.option,--from,$(ocr.FROM)) $(call ocr.option,--minutes,$(MINUTES)) \
  $(call ocr.option,--epochs,$(EPOCHS)) $(call ocr.option,--target-error,$(TARGET_ERROR)) \
  $(call ocr.option,--validation,$(ocr.VALIDATION)) $(TRAIN_FLAGS)
$(call remember,network,$(NETWORK_FLAGS):$(ocr.CONFIG))

# What a folder holds stays a wildcard, so those names may even have spaces.
ocr.SCANS := $(ocr.SHEETS) $(ocr.VALIDATION)
LABELS := $(foreach suffix,.gt.txt .box .xml,$(addsuffix $(suffix),$(basename $(ocr.SCANS))))
CONTENTS := $(foreach folder,$(call ocr.pattern,$(ocr.SCANS)),\
  $(foreach own,*.* page/*.xml alto/*.xml,$(if $(wildcard $(folder)/$(own)),$(folder)/$(own))))

$(MODEL).traineddata: $(BUILD)/network.setting $(CONTENTS) $(call ocr.pattern,$(ocr.SCANS) \
    $(ocr.TEXT) $(ocr.WORDS) $(ocr.CONFIG) \
    $(call ocr.existing,$(LABELS) $(ocr.FONTS) $(ocr.FROM)))
	$(OCRTOOL) train $(MODEL) --engine network -o $(BUILD) $(NETWORK_FLAGS)
	$(if $(CONFIG),cp $(call ocr.quoted,$(ocr.CONFIG)) $(BUILD)/$(MODEL).config)
	$(if $(CONFIG),$(OCRTOOL) combine -o $(BUILD)/$@ $(BUILD)/$(MODEL).config)
	mv $(BUILD)/$@ $@.part && mv $@.part $@

else

# In the rules below, $1 is the path of a sample without its suffix. Its source is in a variable,
# $($1.source), so that `eval` never reads the name.

# $(call font_rules,BASE,PRINTING). Of a command's outputs, the target is renamed last.
define font_rules
SAMPLES += $1
$1.source := $$(font)
$1.tif: $(call ocr.pattern,$(ocr.TEXT) $(call ocr.existing,$(font))) $(BUILD)/text.setting
	$$(OCRTOOL) text2image --text $$(call ocr.quoted,$$(ocr.TEXT)) \
	  --font $$(call ocr.word,$$($1.source)) --outputbase $1 --xsize 9000 --char_spacing 0.25 \
	  --ptsize $(word 1,$(subst _, ,$2)) --exposure $(word 2,$(subst _, ,$2))
$1.tr: $1.tif
	$$(OCRTOOL) box.train $$< $1 \
	  -c $$(call ocr.word,classify_font_name=$$(basename $$(notdir $$($1.source))))
BOXES += $1.box
endef

# $(call boxed_rules,BASE)
define boxed_rules
SAMPLES += $1
$1.source := $$(sheet)
$1.tr: $(call ocr.pattern,$(sheet) $(basename $(sheet)).box \
  $(call ocr.existing,$(basename $(sheet)).gt.txt))
	$$(OCRTOOL) box.train $$(call ocr.quoted,$$($1.source)) $1
BOXES += $$(basename $$(sheet)).box
endef

# $(call transcribed_rules,BASE,SUFFIX). box.train wants the boxes beside their image.
define transcribed_rules
SAMPLES += $1
$1.source := $$(sheet)
$1.box: $(call ocr.pattern,$(sheet) $(basename $(sheet))$2)
	$$(OCRTOOL) makebox $$(call ocr.quoted,$$($1.source)) $1 \
	  --text $$(call ocr.quoted,$$(basename $$($1.source))$2)
$1.tr: $1.box
	cp -f $$(call ocr.quoted,$$($1.source)) $1.image
	$$(OCRTOOL) box.train $1.image $1
BOXES += $1.box
endef

ocr.truth = $(strip $(if $(realpath $(basename $1).gt.txt),.gt.txt,\
  $(if $(realpath $(basename $1).xml),.xml,.gt.txt)))
ocr.kind = $(strip $(if $(realpath $(basename $1).box),boxed,\
  $(call ocr.check,$(basename $1)$(call ocr.truth,$1)) transcribed))
ocr.sheet_rules = $(call $(call ocr.kind,$1)_rules,$2,$(call ocr.truth,$1))

SAMPLES :=
BOXES :=
$(foreach font,$(sort $(ocr.FONTS)),$(foreach printing,$(PRINTINGS),\
  $(eval $(call font_rules,$(BUILD)/samples/$(printing)/$(call ocr.key,$(font)),$(printing)))))
$(foreach sheet,$(sort $(ocr.SHEETS)),\
  $(eval $(call ocr.sheet_rules,$(sheet),$(BUILD)/samples/$(call ocr.key,$(sheet)))))

$(call remember,text,$(ocr.TEXT))
$(call remember,samples,$(patsubst $(BUILD)/samples/%,%,$(SAMPLES)))
$(call remember,language,$(ocr.WORDS):$(ocr.AMBIGS):$(ocr.CONFIG))

TR := $(SAMPLES:=.tr)
PARTS := $(BUILD)/$(MODEL)

$(BUILD)/unicharset: $(TR) $(BUILD)/samples.setting
	$(OCRTOOL) unicharset_extract --output_unicharset $@ $(call ocr.quoted,$(BOXES))

# mftraining replaces the shapetable that it reads, so the two commands make one step.
$(BUILD)/inttemp: $(BUILD)/unicharset
	$(OCRTOOL) shapeclustering -U $< -D $(BUILD) $(TR)
	$(OCRTOOL) mftraining -U $< -O $(PARTS).unicharset -D $(BUILD) $(TR)

$(BUILD)/normproto: $(TR) $(BUILD)/samples.setting
	$(OCRTOOL) cntraining -D $(BUILD) $(TR)

$(MODEL).traineddata: $(BUILD)/inttemp $(BUILD)/normproto $(BUILD)/language.setting \
                      $(call ocr.pattern,$(ocr.WORDS) $(ocr.AMBIGS) $(ocr.CONFIG))
	@rm -f $(PARTS).word-dawg $(PARTS).unicharambigs $(PARTS).config
	$(if $(WORDS),$(OCRTOOL) wordlist2dawg -r 1 $(call ocr.quoted,$(ocr.WORDS)) \
	  $(PARTS).word-dawg $(PARTS).unicharset)
	$(if $(AMBIGS),cp $(call ocr.quoted,$(ocr.AMBIGS)) $(PARTS).unicharambigs)
	$(if $(CONFIG),cp $(call ocr.quoted,$(ocr.CONFIG)) $(PARTS).config)
	$(OCRTOOL) combine $(PARTS).
	mv $(PARTS).traineddata $@.part && mv $@.part $@

endif

evaluate: $(MODEL).traineddata
	$(if $(TESTS),,$(error Set TESTS to images with .gt.txt or .xml files))
	$(OCRTOOL) eval $(call ocr.quoted,$(call ocr.files,$(TESTS))) -l ./$< $(EVAL_FLAGS) \
	  --report $(BUILD)/report.html

clean-model:
	rm -rf $(BUILD)/samples
	rm -f $(MODEL).traineddata $(addprefix $(BUILD)/,unicharset inttemp pffmtable shapetable \
	  normproto report.html text.setting samples.setting language.setting engine.setting \
	  network.setting $(MODEL).checkpoint $(MODEL).best.checkpoint) \
	  $(addprefix $(BUILD)/$(MODEL).,unicharset word-dawg unicharambigs config)
