# `make eng` trains build/eng.traineddata from Debian's fonts, word lists and texts: the classic
# engine in three minutes, then the network in about two hours of one core. It goes on where it was
# stopped. `make eng ENG_LINES=20000` is a quick trial.
# `make bundle-eng` then makes it the bundled model.

ENG = build/eng
ENG_SOURCES = langdata/eng
ENG_GRAPHS = $(foreach graph,word freq punc number,$(ENG)/eng.$(graph)-dawg)
ENG_NEEDS = scowl:/usr/share/dict/scowl fortunes:/usr/share/games/fortunes/science \
  wordnet-base:/usr/share/wordnet/data.noun
ENG_LINES ?= 790000
OCRTOOL = $(BIN)/ocrtool

.PHONY: eng eng-needs bundle-eng
eng: eng-needs build/eng.traineddata

eng-needs: | $(INSTALLED) $(if $(INSTALLED),$(VENV)/.extra-train)
	@$(BIN)/python langdata/needs.py $(ENG_SOURCES)/line_fonts.txt $(ENG_NEEDS) --wordfreq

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

$(ENG)/line_text.txt: $(ENG_SOURCES)/line_text.py | eng-needs
	mkdir -p $(ENG)
	$(BIN)/python $< $@

# The network joins the classic model, and takes its patterns of marks and numbers.
build/eng.traineddata: $(ENG)/eng.traineddata $(ENG)/line_text.txt $(ENG_SOURCES)/line_fonts.txt
	$(OCRTOOL) train eng --engine network --from $< --text $(ENG)/line_text.txt \
	  --font-list $(ENG_SOURCES)/line_fonts.txt --words $(ENG)/cased.txt \
	  --lines $(ENG_LINES) -o build
