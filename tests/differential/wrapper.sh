#!/bin/sh
# wrapper.sh FAULT Z3: the z3 program, with one fault.
script=$(cat)
z3=$2
honest() { printf '%s\n' "$script" | "$z3" -in; }
has() { printf '%s\n' "$script" | grep -v '^;' | grep -q -- "$1"; }
lie() { honest | grep -v 'check annotation' | sed "s/^$1\$/$2/"; }

has get-info && exec echo '(:version "1.0-wrapped")'
case $1 in
always-unsat) lie sat unsat ;;
always-sat) lie unsat sat ;;
product-unsat) if has '(\* '; then lie sat unsat; else honest; fi ;;
wrong-model) honest | sed -E 's/\(([a-z][0-9]*) [0-9]+\)/(\1 (- 7))/g' ;;
crash) if has '(ite '; then kill -SEGV $$; else honest; fi ;;
rubbish) echo 'lorem ipsum' ;;
flood) yes ;;
hang) if has '(ite '; then sleep 987; else honest; fi ;;
glutton) exec dd if=/dev/zero of=/dev/null bs=8G count=1 ;;
unknown) echo unknown ;;
linear) if has QF_NIA; then echo unsupported; else honest; fi ;;
no-model) honest | head -n 1 ;;
*) honest ;;
esac
