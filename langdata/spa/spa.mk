# Spanish
RECIPES += spa
spa_WORDFREQ = es
spa_CORPUS = langdata/spa/text.txt langdata/signs.txt
spa_FONTS = langdata/eng/fonts.txt
