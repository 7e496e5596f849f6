# Builds every file here, in the order of their imports. It needs Coq 8.16 and nothing else.
SOURCES := $(shell find * -name '*.v' | sort)

COQC = coqc -q -noglob -Q . PQR
UNPROVED = \<(Admitted|Axioms?|Conjectures?)\>|^ *(Local |Global )?Parameters? |Unset .* Checking|bypass_check

.PHONY: all clean
.DELETE_ON_ERROR:

all: $(SOURCES:.v=.vo)
	@! grep -n -E '$(UNPROVED)' $(SOURCES) || { echo 'The lines above take something without proof.'; exit 1; }

%.vo: %.v
	$(COQC) $<

# Wherever a file prints the assumptions of a theorem, there must be none.
$(patsubst %.v,%.vo,$(shell grep -l 'Print Assumptions' $(SOURCES))): %.vo: %.v
	@echo $(COQC) $<; answers=$$($(COQC) $<) || exit 1; echo "$$answers"; \
	closed=$$(echo "$$answers" | grep -c -x 'Closed under the global context') && \
	test "$$closed" = "$$(grep -o 'Print Assumptions [^ ]*\.' $< | grep -c .)" || \
	{ echo 'A theorem of $< rests on an assumption.'; exit 1; }

.depends: $(SOURCES)
	coqdep -Q . PQR $^ > $@

clean:
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' -o -name .depends \) -delete

ifneq ($(MAKECMDGOALS),clean)
include .depends
endif
