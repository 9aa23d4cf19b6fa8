# `make eng` trains build/eng.traineddata from Debian's fonts and word lists.
# `make bundle-eng` then makes it the bundled model.

ENG = build/eng
ENG_SOURCES = langdata/eng
ENG_GRAPHS = $(foreach graph,word freq punc number,$(ENG)/eng.$(graph)-dawg)
OCRTOOL = $(BIN)/ocrtool

.PHONY: eng bundle-eng
eng: build/eng.traineddata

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

build/eng.traineddata: $(ENG)/eng.unicharset $(ENG)/normproto $(ENG_GRAPHS) $(ENG_SOURCES)/unicharambigs
	cp $(ENG_SOURCES)/unicharambigs $(ENG)/eng.unicharambigs
	$(OCRTOOL) combine $(ENG)/eng.
	mv $(ENG)/eng.traineddata $@
