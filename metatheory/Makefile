# Builds every file here, in the order of their imports. It needs Coq 8.16 and nothing else.
SOURCES := $(shell find . -name '*.v' | sort)

.PHONY: all clean

all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc -q -noglob -Q . PQR $<

.depends: $(SOURCES)
	coqdep -Q . PQR $^ > $@

clean:
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' -o -name .depends \) -delete

ifneq ($(MAKECMDGOALS),clean)
include .depends
endif
