(** A checker of refutations: lists of steps which show that some conditions cannot all hold.
    Each step adds a conflict, which is a list of inequalities that cannot all hold. The last adds
    the empty one. Steps name conflicts and inequalities by number, from 1 in the order of arrival. *)

From PQR Require Export Arithmetic.Clauses.
Local Open Scope Z_scope.

Definition conflict := list polynomial.

(** An inequality is named by its number, and its opposite by the negative of that.
    The first four forms also number the inequalities of their conflict. *)
Inductive refutation :=
| Done
| Asserted (place : nat) (rest : refutation)                        (* a condition holds *)
| Clause (atom : positive) (place : nat) (rest : refutation)        (* one of [clauses_of] holds *)
| Cut (inequality : polynomial) (rest : refutation)                 (* it holds, or its opposite does *)
| Multiplied (first second : Z) (rest : refutation)                 (* if both hold, their product does *)
| Sum (multiples : list Z) (inequalities : list Z) (rest : refutation)  (* they add up to a negative *)
| Chain (inequalities : list Z) (conflicts : list Z) (rest : refutation)  (* unit propagation *)
| Postponed (inequalities : list Z) (rest : refutation).            (* left to [lia] or [nia] *)

(** With it, every number in a list is a [Z], and needs no mark of its scope. *)
Definition Term (coefficient : Z) (factors : list Z) : Z * monomial := (coefficient, map Z.to_pos factors).

(** * Numbered things *)

Inductive trie (A : Type) := Leaf | Node (here : A) (even odd : trie A).
Arguments Leaf {A}. Arguments Node {A}.

Fixpoint get {A} (t : trie A) (n : positive) : option A :=
  match t, n with
  | Leaf, _ => None
  | Node a _ _, xH => Some a
  | Node _ even _, xO n => get even n
  | Node _ _ odd, xI n => get odd n
  end.

(** The numbers below [n] have been put, so its place is the first leaf on its path. *)
Fixpoint put {A} (t : trie A) (n : positive) (a : A) : trie A :=
  match t, n with
  | Node b even odd, xO n => Node b (put even n a) odd
  | Node b even odd, xI n => Node b even (put odd n a)
  | _, _ => Node a Leaf Leaf
  end.

Definition numbered (A : Type) : Type := trie A * positive.
Definition push {A} (store : numbered A) (a : A) : numbered A :=
  let (t, next) := store in (put t next a, Pos.succ next).

Lemma get_put {A} (t : trie A) a b : forall n m, get (put t n a) m = Some b -> a = b \/ get t m = Some b.
Proof.
  induction t; intros [n|n|] [m|m|]; simpl; eauto; try discriminate; intros [= ->]; auto.
Qed.

(** * The checker *)

Definition named (inequalities : numbered polynomial) (name : Z) : polynomial :=
  let found n := match get (fst inequalities) n with Some p => p | None => [] end in
  match name with Z0 => [] | Zpos n => found n | Zneg n => opposite (found n) end.

Fixpoint conflict_of (atoms : list index) (clause : list index) : option conflict :=
  match clause with
  | [] => Some []
  | c :: rest => do p <- inequality_of atoms c; do others <- conflict_of atoms rest; Some (opposite p :: others)
  end.

Fixpoint combination (multiples : list Z) (c : conflict) : polynomial :=
  match multiples, c with
  | k :: multiples, p :: c => add (scale (Z.abs k) p) (combination multiples c)
  | _, _ => []
  end.

Fixpoint is_assumed (p : polynomial) (assumed : conflict) : bool :=
  match assumed with [] => false | q :: rest => if same_polynomial p q then true else is_assumed p rest end.

(** Each conflict has all but one of its inequalities assumed, so that one is false. The last has all. *)
Fixpoint propagates (conflicts : trie conflict) (assumed : conflict) (chain : list positive) : bool :=
  match chain with
  | [] => false
  | n :: rest =>
      match option_map (filter (fun p => negb (is_assumed p assumed))) (get conflicts n) with
      | None => false
      | Some [] => true
      | Some (p :: copies) => forallb (same_polynomial p) copies &&& propagates conflicts (opposite p :: assumed) rest
      end
  end.

Section Checking.
  Variables conditions atoms : list index.

  (** Gives the conflicts that were postponed. *)
  Fixpoint check_steps (inequalities : numbered polynomial) (conflicts : numbered conflict) (last : conflict)
      (r : refutation) : option (list conflict) :=
    let introduce c := check_steps (fold_left push c inequalities) (push conflicts c) c in
    let conclude c := check_steps inequalities (push conflicts c) c in
    match r with
    | Done => match last with [] => Some [] | _ => None end
    | Asserted place rest => do x <- nth_error conditions place; do c <- conflict_of atoms [x]; introduce c rest
    | Clause atom place rest =>
        do clause <- nth_error (clauses_of (atom_at atoms atom)) place; do c <- conflict_of atoms clause;
        introduce c rest
    | Cut p rest => introduce [p; opposite p] rest
    | Multiplied first second rest =>
        let p := named inequalities first in let q := named inequalities second in
        introduce [p; q; opposite (tighten (multiply q p))] rest
    | Sum multiples names rest =>
        let c := map (named inequalities) names in
        if is_negative (combination multiples c) then conclude c rest else None
    | Chain names chain rest =>
        let c := map (named inequalities) names in
        if propagates (fst conflicts) c (map Z.to_pos chain) then conclude c rest else None
    | Postponed names rest => let c := map (named inequalities) names in option_map (cons c) (conclude c rest)
    end.
End Checking.

Definition check_refutation (conditions : list index) : refutation -> option (list conflict) :=
  check_steps conditions (atoms_of conditions) (Leaf, xH) (Leaf, xH) [[]].

(** * Soundness *)

Definition all_hold (atom : positive -> Z) : conflict -> Prop := Forall (fun p => 0 <= value_at atom p).

Definition is_impossible (c : conflict) : Prop := forall atom, (forall x, 0 <= atom x) -> ~ all_hold atom c.

Lemma combination_sound atom c : all_hold atom c -> forall multiples, 0 <= value_at atom (combination multiples c).
Proof.
  induction 1 as [|p c H _ IH]; intros [|k multiples]; try reflexivity.
  cbn [combination]. rewrite value_add, value_scale. specialize (IH multiples). nia.
Qed.

Lemma is_assumed_sound atom p assumed : all_hold atom assumed -> is_assumed p assumed = true -> 0 <= value_at atom p.
Proof.
  induction 1 as [|q]; simpl; [easy|].
  destruct (same_polynomial p q) eqn:E; [apply same_polynomial_eq in E as ->|]; auto.
Qed.

Definition are_conflicts atom (conflicts : trie conflict) := forall n c, get conflicts n = Some c -> ~ all_hold atom c.

Lemma propagates_sound atom conflicts : are_conflicts atom conflicts ->
  forall chain assumed, propagates conflicts assumed chain = true -> ~ all_hold atom assumed.
Proof.
  intros known. induction chain as [|n chain IH]; intros assumed; cbn [propagates]; [easy|].
  destruct (get conflicts n) as [c|] eqn:E; [apply known in E|easy]. cbn [option_map]. intros H holding.
  assert (rest : ~ all_hold atom (filter (fun p => negb (is_assumed p assumed)) c)).
  { contradict E. unfold all_hold in E |- *. rewrite Forall_forall in *. intros p among.
    destruct (is_assumed p assumed) eqn:A; [eapply is_assumed_sound; eauto|]. apply E, filter_In. now rewrite A. }
  destruct (filter _ c) as [|p copies]; [apply rest; constructor|]. split_conjunctions.
  apply (IH _ H). constructor; [|assumption]. rewrite value_opposite.
  destruct (Z_lt_le_dec (value_at atom p) 0); [lia|]. destruct rest. constructor; [assumption|].
  apply Forall_forall. intros q among. rewrite forallb_forall in E0. now rewrite <- (same_polynomial_eq p q) by auto.
Qed.

Lemma conflict_of_sound atoms sizes clause : forall c, conflict_of atoms clause = Some c ->
  fold_right (fun x rest => holds_at sizes x \/ rest) False clause -> ~ all_hold (atom_values atoms sizes) c.
Proof.
  induction clause as [|x clause IH]; cbn [conflict_of fold_right]; [easy|].
  destruct (inequality_of atoms x) eqn:E, (conflict_of atoms clause); try easy.
  intros ? [= <-] [here|later] [first others]%Forall_cons_iff; [|now apply (IH _ eq_refl)].
  apply (inequality_of_sound _ _ _ _ E) in here. rewrite value_opposite in first. lia.
Qed.

Lemma check_steps_sound conditions atoms sizes : Forall (holds_at sizes) conditions ->
  let atom := atom_values atoms sizes in
  forall r inequalities conflicts last postponed,
  check_steps conditions atoms inequalities conflicts last r = Some postponed -> Forall is_impossible postponed ->
  are_conflicts atom (fst conflicts) -> (last = [] -> False) -> False.
Proof.
  intros asserted atom. assert (natural : forall x, 0 <= atom x) by (intros; apply Nat2Z.is_nonneg).
  assert (adding : forall conflicts c (P : Prop), are_conflicts atom (fst conflicts) -> ~ all_hold atom c ->
    (are_conflicts atom (fst (push conflicts c)) -> (c = [] -> False) -> P) -> P).
  { intros [t next] c P known new go. apply go; [intros n d [<-|]%get_put; eauto|]. intros ->. apply new. constructor. }
  induction r; intros store known last postponed; cbn [check_steps]; intros H later sound open.
  - destruct last; [auto|easy].
  - destruct (nth_error conditions place) as [x|] eqn:E; [|easy].
    destruct (conflict_of atoms [x]) as [c|] eqn:C; [|easy].
    apply (adding known c); eauto. apply (conflict_of_sound _ _ _ _ C). left.
    rewrite Forall_forall in asserted. eauto using nth_error_In.
  - destruct (nth_error _ place) as [x|] eqn:E; [|easy]. destruct (conflict_of atoms x) as [c|] eqn:C; [|easy].
    apply (adding known c); eauto. apply (conflict_of_sound _ _ _ _ C).
    apply nth_error_In in E. clear C. revert x E. apply Forall_forall, clauses_hold.
  - eapply (adding known); [assumption| |exact (IHr _ _ _ _ H later)].
    intros [? [B _]%Forall_cons_iff]%Forall_cons_iff. rewrite value_opposite in B. lia.
  - eapply (adding known); [assumption| |exact (IHr _ _ _ _ H later)].
    intros [A [B [C _]%Forall_cons_iff]%Forall_cons_iff]%Forall_cons_iff. rewrite value_opposite in C.
    pose proof (Z.mul_nonneg_nonneg _ _ B A) as product. rewrite <- value_multiply, <- tighten_spec in product. lia.
  - destruct (is_negative _) eqn:E; [|easy]. eapply (adding known); [assumption| |exact (IHr _ _ _ _ H later)].
    intros holding. apply (is_negative_sound atom natural) in E.
    pose proof (combination_sound _ _ holding multiples). lia.
  - destruct (propagates _ _ _) eqn:E; [|easy]. eapply (adding known); [assumption| |exact (IHr _ _ _ _ H later)].
    eapply propagates_sound; eauto.
  - destruct (check_steps _ _ _ _ _ r) eqn:E; [|easy]. injection H as <-.
    apply Forall_cons_iff in later as [this later].
    eapply (adding known); [assumption| |exact (IHr _ _ _ _ E later)]. auto.
Qed.

Theorem check_refutation_sound conditions r postponed sizes :
  check_refutation conditions r = Some postponed -> Forall is_impossible postponed ->
  ~ Forall (holds_at sizes) conditions.
Proof. intros H later asserted. now apply (check_steps_sound _ _ _ asserted _ _ _ _ _ H later). Qed.
