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
# SHEETS     images, each with a .box file or a .gt.txt transcript beside it; for a network,
#            also folders of them
# WORDS      a dictionary, one word to a line
# AMBIGS     a unicharambigs file; by default, two single quotes are read as a double one
# CONFIG     a config file for the model to carry
# FROM       for a network: the model to fine-tune
# MINUTES    for a network: how long to train
# TESTS      images or folders with truth, for `make evaluate`
# EVAL_FLAGS options for `ocrtool eval`, such as --psm 6
# BUILD      the folder for intermediate files, which belongs to these rules
#
# Make cannot handle spaces in file names. ocrtool writes every file under another name and then
# renames it, so an interrupted run leaves no partial target.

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

.DELETE_ON_ERROR:
.PHONY: model evaluate clean-model ocrtool-always

model: $(MODEL).traineddata

# $(call remember,NAME,VALUE) keeps $(BUILD)/NAME.setting, which is newer whenever VALUE changes.
define remember
ifneq ($$(shell cat $(BUILD)/$1.setting 2>/dev/null),$(strip $2))
$(BUILD)/$1.setting: ocrtool-always
endif
$(BUILD)/$1.setting:
	@mkdir -p $$(@D)
	@echo '$(strip $2)' > $$@.part && mv $$@.part $$@
endef

$(eval $(call remember,engine,$(ENGINE)))
$(MODEL).traineddata: $(BUILD)/engine.setting

ifeq ($(ENGINE),network)

# Training keeps a checkpoint in BUILD, from which the next `make` goes on if this one is stopped.
NETWORK_FLAGS := $(SHEETS) $(addprefix --font ,$(FONTS)) $(addprefix --text ,$(TEXT)) \
  $(addprefix --words ,$(WORDS)) $(addprefix --from ,$(FROM)) $(addprefix --minutes ,$(MINUTES))
TRANSCRIPTS := $(wildcard $(addsuffix .gt.txt,$(basename $(SHEETS))) $(addsuffix /*,$(SHEETS)))
$(eval $(call remember,network,$(NETWORK_FLAGS):$(CONFIG)))

$(MODEL).traineddata: $(BUILD)/network.setting $(SHEETS) $(TRANSCRIPTS) $(TEXT) $(WORDS) $(CONFIG) \
                      $(wildcard $(FONTS) $(FROM))
	$(OCRTOOL) train $(MODEL) --engine network -o $(BUILD) $(NETWORK_FLAGS)
	$(if $(CONFIG),cp $(CONFIG) $(BUILD)/$(MODEL).config)
	$(if $(CONFIG),$(OCRTOOL) combine -o $(BUILD)/$@ $(BUILD)/$(MODEL).config)
	mv $(BUILD)/$@ $@.part && mv $@.part $@

else

# Files of one name in two folders must not share their samples.
flat = $(subst .,_,$(subst /,_,$1))

# $(call font_rules,FONT,PRINTING,BASE). Of a command's outputs, the target is renamed last.
define font_rules
SAMPLES += $3
$3.tif: $(TEXT) $(wildcard $1) $(BUILD)/text.setting
	$(OCRTOOL) text2image --text $(TEXT) --font '$1' --outputbase $3 --xsize 9000 \
	  --char_spacing 0.25 --ptsize $(word 1,$(subst _, ,$2)) --exposure $(word 2,$(subst _, ,$2))
$3.tr: $3.tif
	$(OCRTOOL) box.train $$< $3 -c 'classify_font_name=$(basename $(notdir $1))'
BOXES += $3.box
endef

# $(call boxed_rules,IMAGE,BASE)
define boxed_rules
SAMPLES += $2
$2.tr: $1 $(basename $1).box
	$(OCRTOOL) box.train $1 $2
BOXES += $(basename $1).box
endef

# $(call transcribed_rules,IMAGE,BASE). box.train wants the boxes beside their image.
define transcribed_rules
SAMPLES += $2
$2.box: $1 $(basename $1).gt.txt
	$(OCRTOOL) makebox $1 $2 --text $(basename $1).gt.txt
$2.tr: $2.box
	cp -f $1 $2.image
	$(OCRTOOL) box.train $2.image $2
BOXES += $2.box
endef

SAMPLES :=
BOXES :=
$(foreach font,$(sort $(FONTS)),$(foreach printing,$(PRINTINGS),\
  $(eval $(call font_rules,$(font),$(printing),$(BUILD)/samples/$(call flat,$(font))_$(printing)))))
$(foreach sheet,$(sort $(SHEETS)),\
  $(eval $(call $(if $(wildcard $(basename $(sheet)).box),boxed,transcribed)_rules,$(sheet),$(BUILD)/samples/$(call flat,$(sheet)))))

$(eval $(call remember,text,$(TEXT)))
$(eval $(call remember,samples,$(SAMPLES)))
$(eval $(call remember,language,$(WORDS):$(AMBIGS):$(CONFIG)))

TR := $(SAMPLES:=.tr)
PARTS := $(BUILD)/$(MODEL)

$(BUILD)/unicharset: $(TR) $(BUILD)/samples.setting
	$(OCRTOOL) unicharset_extract --output_unicharset $@ $(BOXES)

# mftraining replaces the shapetable that it reads, so the two commands make one step.
$(BUILD)/inttemp: $(BUILD)/unicharset
	$(OCRTOOL) shapeclustering -U $< -D $(BUILD) $(TR)
	$(OCRTOOL) mftraining -U $< -O $(PARTS).unicharset -D $(BUILD) $(TR)

$(BUILD)/normproto: $(TR) $(BUILD)/samples.setting
	$(OCRTOOL) cntraining -D $(BUILD) $(TR)

$(MODEL).traineddata: $(BUILD)/inttemp $(BUILD)/normproto $(BUILD)/language.setting \
                      $(WORDS) $(AMBIGS) $(CONFIG)
	@rm -f $(PARTS).word-dawg $(PARTS).unicharambigs $(PARTS).config
	$(if $(WORDS),$(OCRTOOL) wordlist2dawg -r 1 $(WORDS) $(PARTS).word-dawg $(PARTS).unicharset)
	$(if $(AMBIGS),cp $(AMBIGS) $(PARTS).unicharambigs)
	$(if $(CONFIG),cp $(CONFIG) $(PARTS).config)
	$(OCRTOOL) combine $(PARTS).
	mv $(PARTS).traineddata $@.part && mv $@.part $@

endif

evaluate: $(MODEL).traineddata
	$(if $(TESTS),,$(error Set TESTS to images with .gt.txt files))
	$(OCRTOOL) eval $(TESTS) -l ./$< $(EVAL_FLAGS) --report $(BUILD)/report.html

clean-model:
	rm -rf $(BUILD)/samples
	rm -f $(MODEL).traineddata $(addprefix $(BUILD)/,unicharset inttemp pffmtable shapetable \
	  normproto report.html text.setting samples.setting language.setting engine.setting \
	  network.setting $(MODEL).checkpoint) \
	  $(addprefix $(PARTS).,unicharset word-dawg unicharambigs config)
