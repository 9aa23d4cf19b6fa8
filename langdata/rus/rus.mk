# Russian
RECIPES += rus
rus_WORDFREQ = ru
rus_CORPUS = langdata/rus/text.txt langdata/signs.txt
rus_OPTIONS = --inflect --exclude '@&'
