# Simplified Chinese
RECIPES += chi_sim
chi_sim_WORDFREQ = zh
# Five signs that Unicode counts as letters are among the commonest; 5,000 characters remain.
chi_sim_OPTIONS = --characters 5005 --words 200000 --exclude ーˋـˇˊ \
  --include abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ〇ⅡⅢⅣ
