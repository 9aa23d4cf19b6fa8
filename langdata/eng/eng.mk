# `make eng REAL=FOLDER` trains build/eng.traineddata from Debian's fonts, word lists, manuals and
# pictures, fonts from npm, and real lines: the classic engine in three minutes, then two networks in
# stages of an hour or two of one core. The last stage needs a GPU. It goes on where it was stopped.
# `ENG_LINES=2000` makes it a quick trial, and `make bundle-eng` makes the result the bundled model.
#
# FOLDER has subfolders hand-*, print-* and typed-* of line images with .gt.txt files; `ink_lines.py`
# says how they are named, and CREDITS.md which public sets ours were cut from.

ENG = build/eng
ENG_SOURCES = langdata/eng
ENG_GRAPHS = $(foreach graph,word freq punc number,$(ENG)/eng.$(graph)-dawg)
ENG_FONTS = $(foreach kind,line display screen segment hand blackletter,$(ENG_SOURCES)/$(kind)_fonts.txt)
ENG_NEEDS = scowl:/usr/share/dict/scowl fortunes:/usr/share/games/fortunes/science \
  wordnet-base:/usr/share/wordnet/data.noun chromium:/usr/bin/chromium npm:$(or $(shell command -v npm),/usr/bin/npm) \
  $(foreach code,en de fr,debian-reference-$(code):/usr/share/debian-reference/debian-reference.$(code).pdf) \
  r-doc-pdf:/usr/share/R/doc/manual/R-intro.pdf gnuplot-doc:/usr/share/doc/gnuplot/gnuplot.pdf \
  octave-doc:/usr/share/doc/octave/octave.pdf python3.11-doc:/usr/share/doc/python3.11/html \
  sqlite3-doc:/usr/share/doc/sqlite3/index.html debian-handbook:/usr/share/doc/debian-handbook/html \
  mate-backgrounds:/usr/share/backgrounds/mate/nature \
  lomiri-wallpapers-16.04:/usr/share/backgrounds/Bridge_by_Sander_Klootwijk.jpg \
  lomiri-wallpapers-20.04:/usr/share/backgrounds/Fossa_by_Jasper_Roks.jpg \
  adwaita-icon-theme:/usr/share/icons/Adwaita/48x48 tango-icon-theme:/usr/share/icons/Tango
OCRTOOL = $(BIN)/ocrtool
RECIPE_PYTHON = PYTHONPATH=recipes:$(ENG_SOURCES)$${PYTHONPATH:+:$$PYTHONPATH} $(BIN)/python
REAL_LINES = "$(or $(REAL),$(error name the folder of real lines, as in REAL=lines))"
ENG_MATERIAL = $(ENG)/lines.txt $(ENG)/written.txt $(ENG)/documents/done $(ENG)/web_fonts/credits.md

.PHONY: eng eng-needs bundle-eng
eng: eng-needs build/eng.traineddata

eng-needs: | $(INSTALLED) $(if $(INSTALLED),$(VENV)/.extra-train $(VENV)/.extra-test)
	@mkdir -p $(ENG) && cat $(ENG_FONTS) > $(ENG)/fonts.txt
	@$(BIN)/python langdata/needs.py $(ENG)/fonts.txt $(ENG_NEEDS) --wordfreq

bundle-eng: build/eng.traineddata
	cp $< ocrtool/tessdata/

$(ENG)/sheets/done: $(ENG_SOURCES)/fonts.txt $(ENG_SOURCES)/training_text.txt langdata/sheets.py | $(INSTALLED)
	$(BIN)/python langdata/sheets.py $(wordlist 1,2,$^) $(@D)
	touch $@

$(ENG)/eng.unicharset: $(ENG)/sheets/done
	cd $(ENG) && $(abspath $(OCRTOOL)) unicharset_extract sheets/*.box
	$(OCRTOOL) mftraining -U $(ENG)/unicharset -O $@ -D $(ENG) --max-configs 32 $(ENG)/sheets/*.tr

$(ENG)/normproto: $(ENG)/sheets/done
	$(OCRTOOL) cntraining -D $(ENG) $(ENG)/sheets/*.tr

$(ENG)/word.txt: $(ENG_SOURCES)/wordlists.py | $(INSTALLED)
	mkdir -p $(ENG)
	$(BIN)/python $< $(ENG)

$(ENG)/eng.%-dawg: $(ENG)/word.txt $(ENG)/eng.unicharset
	$(OCRTOOL) wordlist2dawg $(ENG)/$*.txt $@ $(ENG)/eng.unicharset

$(ENG)/eng.traineddata: $(ENG)/eng.unicharset $(ENG)/normproto $(ENG_GRAPHS) $(ENG_SOURCES)/unicharambigs
	cp $(ENG_SOURCES)/unicharambigs $(ENG)/eng.unicharambigs
	$(OCRTOOL) combine $(ENG)/eng.

$(ENG)/lines.txt: $(addprefix $(ENG_SOURCES)/,line_text.py technical_text.py vocabulary.py) | eng-needs
	$(BIN)/python $< $(ENG)

$(ENG)/written.txt: $(ENG_SOURCES)/strong_text.py $(ENG)/lines.txt
	$(BIN)/python $< $(ENG)

$(ENG)/web_fonts/credits.md: $(ENG_SOURCES)/web_fonts.py $(ENG_SOURCES)/web_fonts.txt | eng-needs
	$(BIN)/python $< $(@D)

$(ENG)/documents/done: $(ENG_SOURCES)/documents.py | eng-needs
	$(BIN)/python $< $(@D)
	touch $@

# A stage's name, the model that it starts from, what it is for, its lines and its highest learning
# rate. The first takes the classic model's patterns of marks and numbers.
define eng_stage
$(ENG)/$1.traineddata: $(ENG)/$2.traineddata $(ENG)/lines.txt $(ENG)/documents/done $(ENG_FONTS)
	$$(RECIPE_PYTHON) $(ENG_SOURCES)/network.py $(ENG) $$< $$@ $3 $(or $(ENG_LINES),$4) $5
endef
$(eval $(call eng_stage,stage1,eng,both,590000,0.003))
$(eval $(call eng_stage,print1,stage1,print,400000,0.002))
$(eval $(call eng_stage,print2,print1,prose,300000,0.0015))
$(eval $(call eng_stage,print3,print2,books,950000,0.0017))
$(eval $(call eng_stage,crops1,stage1,crops,800000,0.002))

# The fast network's last stages: a name, its start, the share of lone symbols, and its lines.
define clear_stage
$(ENG)/$1.traineddata: $(ENG)/$2.traineddata $(ENG_MATERIAL) $(ENG_FONTS)
	$$(RECIPE_PYTHON) $(ENG_SOURCES)/clear.py $(ENG) $$< $$@ $3 $(or $(ENG_LINES),$4) 0.0005
endef
$(eval $(call clear_stage,print4,print3,0,48000))
$(eval $(call clear_stage,print5,print4,45,90000))

$(ENG)/print6.traineddata: $(ENG)/print3.traineddata $(ENG)/print5.traineddata
	$(BIN)/python $(ENG_SOURCES)/blend.py $^ $@

# The strong network grows out of crops1. A stage's name, start, purpose, lines and highest rate.
STRONG = $(RECIPE_PYTHON) $(ENG_SOURCES)/strong.py $(ENG) $(REAL_LINES)
define strong_stage
$(ENG)/$1.traineddata: $(ENG)/$2.traineddata $(ENG_MATERIAL) $(ENG_FONTS)
	$$(STRONG) $$< $$@ $3 $(or $(ENG_LINES),$4) $5
endef
$(eval $(call strong_stage,strong1,crops1,ink,190000,0.003))
$(eval $(call strong_stage,strong2,strong1,short,80000,0.001))
$(eval $(call strong_stage,strong3,strong2,all,360000,0.002))
$(eval $(call strong_stage,strong4,strong3,long,400000,0.002))

$(ENG)/letters.npz: $(ENG)/strong4.traineddata
	$(RECIPE_PYTHON) $(ENG_SOURCES)/stitching.py $(REAL_LINES) $< $@

# Stitched handwriting joins this stage after a pause.
$(ENG)/strong5.traineddata: $(ENG)/strong4.traineddata | $(ENG)/letters.npz
	$(STRONG) $< $@ long $(or $(ENG_LINES),660000) 0.002 $(or $(ENG_LINES),375000)
	$(STRONG) $< $@ stitched $(or $(ENG_LINES),660000) 0.002

# This stage widens the network. It takes half an hour on an H100 with 16 cores, and days on a CPU.
$(ENG)/strong6.traineddata: $(ENG)/strong5.traineddata
	$(RECIPE_PYTHON) $(ENG_SOURCES)/stitching.py $(REAL_LINES) $< $(ENG)/letters.npz
	$(STRONG) $< $@ wide $(or $(ENG_LINES),16000000) 0.002

$(ENG)/ngrams.npy: $(ENG_SOURCES)/ngrams.py $(ENG)/written.txt
	$(RECIPE_PYTHON) $< $(ENG) $(REAL_LINES) $@

# `make eng-further REAL=FOLDER` adds a stage to the bundled strong network, without the earlier ones.
# It is as long as strong6, so without a GPU give it fewer lines, such as `ENG_LINES=400000`.
.PHONY: eng-further
eng-further: $(ENG_MATERIAL) $(ENG)/ngrams.npy
	$(RECIPE_PYTHON) $(ENG_SOURCES)/stitching.py $(REAL_LINES) ocrtool/tessdata/eng.traineddata $(ENG)/letters.npz
	$(STRONG) ocrtool/tessdata/eng.traineddata $(ENG)/further.traineddata wide \
	  $(or $(ENG_LINES),16000000) $(or $(ENG_RATE),0.002)
	$(BIN)/python $(ENG_SOURCES)/pack.py ocrtool/tessdata/eng.traineddata $(ENG)/further.traineddata \
	  $(ENG)/ngrams.npy build/eng.traineddata

build/eng.traineddata: $(ENG)/print6.traineddata $(ENG)/strong6.traineddata $(ENG)/ngrams.npy
	$(BIN)/python $(ENG_SOURCES)/pack.py $^ $@
