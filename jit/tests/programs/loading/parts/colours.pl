:- multifile(colour/1).
:- initialization((write(colours_loaded), nl)).

colour(red).
