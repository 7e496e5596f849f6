# `make` checks each theorem of Theorems.v. It needs Coq 8.16 and nothing else.
# `make LIBRARY=folder` takes the library from a folder where it is built already.
LIBRARY = library

# A long program is a deep term, so Coq gets all the stack that it may have.
COQC = ulimit -s "$$(ulimit -H -s)"; coqc -q -noglob -Q "$(LIBRARY)" PQR -Q evidence Evidence

THEOREMS = sed -n -E 's/^ *(Theorem|Corollary|Lemma|Example) +([^ :]+).*/\2/p' Theorems.v

.PHONY: check clean
.DELETE_ON_ERROR:

# One definition names every theorem, so its assumptions are all of theirs.
check: Theorems.vo
	@set -e; scratch=$$(mktemp -d); trap 'rm -r "$$scratch"' EXIT; \
	{ echo 'Require Theorems. Definition every_theorem :='; \
	  $(THEOREMS) | sed 's/.*/let _ := @Theorems.& in/'; \
	  echo 'tt. Print Assumptions every_theorem.'; } > "$$scratch/Assumptions.v"; \
	answer=$$($(COQC) "$$scratch/Assumptions.v"); echo "$$answer"; \
	test "$$answer" = 'Closed under the global context' || { echo 'NOT proved: see the axioms above.'; exit 1; }; \
	echo "Coq has checked every theorem of Theorems.v ($$($(THEOREMS) | grep -c .) in all), with no axiom."; \
	assuming=$$(grep -c '^(\* ASSUMES' Theorems.v) || exit 0; \
	echo "Theorems with hypotheses that are not proved: $$assuming. Each is marked ASSUMES."

%.vo: %.v
	@echo coqc $<
	@$(COQC) $<

clean:
	rm -f $(foreach ending,vo vos vok,$(SOURCES:.v=.$(ending))) .lia.cache .nia.cache
	rm -f $(foreach source,$(SOURCES),$(dir $(source)).$(notdir $(source:.v=.aux)))

Theorems.vo: evidence/Proofs.vo
evidence/Proofs.vo: evidence/Derivations.vo evidence/Goals.vo
