# `make judge REAL=FOLDER` fits the bundled judge to the bundled networks and detector, in a quarter of an hour
# of one core, which it shares out over all. Run it whenever one of those, or ocrtool/pipeline/evidence.py, has changed.

.PHONY: judge
judge: $(ENG_MATERIAL)
	$(RECIPE_PYTHON) recipes/judge/fit.py $(ENG) $(REAL_LINES) ocrtool/tessdata/judge.weights \
	  $(or $(JUDGE_IMAGES),7200)
