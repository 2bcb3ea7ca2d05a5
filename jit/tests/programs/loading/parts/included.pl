number_word(2, two).
