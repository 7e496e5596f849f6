(** From [statement] to the words of Theorems.v in an exported folder. Indices are evaluated a second time here,
    with booleans under [if] and propositions as conditions, so that a known one unfolds to ordinary arithmetic. *)

From PQR Require Export Checker.Theorems Soundness.Types.

(** * Indices *)

Definition test_with (amount : index -> nat) : index -> bool :=
  fix test c :=
    match c with
    | Op Below a b => amount a <? amount b
    | Op AtMost a b => amount a <=? amount b
    | Op Equal a b => amount a =? amount b
    | Op Unequal a b => negb (amount a =? amount b)
    | Op AtLeast a b => amount b <=? amount a
    | Op Above a b => amount b <? amount a
    | Op Min a b => test a && test b
    | Op Max a b => test a || test b
    | Op Minus ONE a => negb (test a)
    | _ => 0 <? amount c
    end.

Fixpoint amount (sizes positions : list nat) (i : index) : nat :=
  match i with
  | Num n => N.to_nat n
  | Free l => nth l sizes 0
  | Bound k => nth k positions 0
  | Op s a b => operator s (amount sizes positions a) (amount sizes positions b)
  | Range MaxOver limit body => max_below (amount sizes positions limit) (fun k => amount sizes (k :: positions) body)
  | Range SumOver limit body => sum_below (amount sizes positions limit) (fun k => amount sizes (k :: positions) body)
  | If c a b => if test_with (amount sizes positions) c then amount sizes positions a else amount sizes positions b
  end.

Fixpoint is_met (sizes positions : list nat) (c : index) : Prop :=
  let here := amount sizes positions in
  match c with
  | Op Below a b => here a < here b
  | Op AtMost a b => here a <= here b
  | Op Equal a b => here a = here b
  | Op Unequal a b => here a <> here b
  | Op AtLeast a b => here b <= here a
  | Op Above a b => here b < here a
  | Op Min a b => is_met sizes positions a /\ is_met sizes positions b
  | Op Max a b => is_met sizes positions a \/ is_met sizes positions b
  | Op Minus ONE a => ~ is_met sizes positions a
  | _ => 0 < here c
  end.

Local Ltac compare_cases :=
  repeat match goal with
  | |- context [?a <? ?b] => destruct (Nat.ltb_spec a b)
  | |- context [?a <=? ?b] => destruct (Nat.leb_spec a b)
  | |- context [?a =? ?b] => destruct (Nat.eqb_spec a b)
  end; cbn [Nat.b2n negb andb orb] in *; try reflexivity; lia.

Local Lemma test_amount sizes positions c : test_with (amount sizes positions) c = (0 <? amount sizes positions c).
Proof.
  induction c as [| | |s a IHa b IHb| |]; try reflexivity.
  destruct s; try reflexivity; cbn [test_with]; rewrite ?IHa, ?IHb.
  1: destruct a as [[|[| |]]| | | | |]; try reflexivity.
  all: cbn [amount operator]; compare_cases.
Qed.

Lemma amount_meaning sizes i : forall positions, amount sizes positions i = meaning sizes positions i.
Proof.
  induction i; intros positions; cbn [amount meaning]; try congruence.
  - destruct a; rewrite IHi1; auto using max_below_ext, sum_below_ext.
  - rewrite test_amount, IHi1, IHi2, IHi3. compare_cases.
Qed.

Lemma is_met_meaning sizes positions c : is_met sizes positions c <-> meaning sizes positions c <> 0.
Proof.
  rewrite <- amount_meaning, Nat.neq_0_lt_0.
  induction c as [| | |s a IHa b IHb| |]; try reflexivity.
  destruct s; try reflexivity; cbn [is_met]; rewrite ?IHa, ?IHb.
  1: destruct a as [[|[| |]]| | | | |]; try reflexivity; rewrite IHb.
  all: cbn [amount operator]; compare_cases.
Qed.

(** * Types *)

Definition is_allowed (positions : list nat) (limit condition : option index) (n : nat) : Prop :=
  match limit, condition with
  | None, None => True
  | Some i, None => n < amount [] positions i
  | None, Some c => is_met [] (n :: positions) c
  | Some i, Some c => n < amount [] positions i /\ is_met [] (n :: positions) c
  end.

Fixpoint read_type (positions : list nat) (A : type_expr) : type :=
  let here := amount [] positions in
  match A with
  | TUnit => Unit
  | TNat => Nat
  | TWire k d => Wire k (here d)
  | TBang e A => Bang (here e) (read_type positions A)
  | TTensor parts => Tensor (map (read_type positions) parts)
  | TArrow A B e c => Arrow (read_type positions A) (read_type positions B) (here e) (here c)
  | TList n A => List (here n) (fun k => read_type (k :: positions) A)
  | TCirc e T U => Circ (here e) (read_type positions T) (read_type positions U)
  | TForall _ _ limit c e A condition =>
      ForAll (if is_parameter A then None else Some (here c)) (fun n => is_allowed positions limit condition n)
        (fun n => amount [] (n :: positions) e) (fun n => read_type (n :: positions) A)
  end.

Lemma read_type_alike A : forall positions, alike (read_type positions A) (denote [] positions A).
Proof.
  induction A using type_expr_nested_ind; intros positions; cbn [read_type denote]; rewrite ?amount_meaning;
    try solve [constructor; auto].
  - induction H; constructor; auto.
  - constructor; auto using amount_meaning. intros n. unfold is_allowed, allows.
    destruct limit, condition; rewrite ?amount_meaning, ?is_met_meaning; reflexivity.
Qed.

(** * Calls *)

Inductive stage_alike : stage -> stage -> Prop :=
| same_stage s : stage_alike s s
| argument_alike A B : alike A B -> stage_alike (Argument A) (Argument B)
| wires_alike T U : alike T U -> stage_alike (Wires T) (Wires U).

Lemma arguments_alike m stages stages' :
  Forall2 stage_alike stages stages' -> forall uses Q, arguments m stages uses Q -> arguments m stages' uses Q.
Proof.
  induction 1 as [|? ? ? ? first]; auto. intros uses Q given.
  destruct first as [|? ? same|? ? same]; inversion given; subst; constructor; auto;
    now apply (alike_realizes _ _ _ _ _ same).
Qed.

Lemma whole_call_alike m V stages stages' A A' bound :
  Forall2 stage_alike stages stages' -> alike A A' -> whole_call m V stages' A' bound -> whole_call m V stages A bound.
Proof.
  intros same_stages same_result correct uses Q n given distinct below.
  destruct (correct uses Q n) as (f & C & v & L & n' & ? & ? & R & ?); eauto using arguments_alike.
  apply (alike_realizes _ _ _ _ _ same_result) in R. eauto 10.
Qed.

Fixpoint read_calls (A : type_expr) (positions : list nat) (P : list nat -> list stage -> type -> Prop) : Prop :=
  let next first B positions := read_calls B positions (fun sizes rest => P sizes (first :: rest)) in
  match A with
  | TBang _ B => next Forced B positions
  | TForall _ _ limit _ _ B condition =>
      forall n,
        provided (option_map (fun i => n < amount [] positions i) limit)
          (provided (option_map (is_met [] (n :: positions)) condition) (next (Size n) B (n :: positions)))
  | TArrow T B _ _ => next (Argument (read_type positions T)) B positions
  | TCirc _ T B => next (Wires (read_type positions T)) B positions
  | _ => P positions [] (read_type positions A)
  end.

Lemma read_each_call A : forall positions (P P' : list nat -> list stage -> type -> Prop),
  (forall sizes stages stages' B B', Forall2 stage_alike stages stages' -> alike B B' ->
     P' sizes stages' B' -> P sizes stages B) ->
  each_call A positions P' -> read_calls A positions P.
Proof.
  induction A; intros positions P P' weaker; cbn [each_call read_calls];
    try solve [apply weaker; auto using read_type_alike].
  1: apply IHA. 2-3: apply IHA2.
  1-3: intros ? ? ? ? ? ?; apply weaker; constructor; auto using stage_alike, read_type_alike.
  intros each n. specialize (each n).
  destruct limit, condition; cbn [provided option_map] in *; rewrite ?amount_meaning, ?is_met_meaning; intros;
    (eapply IHA; [|apply each; assumption]); intros ? ? ? ? ? ?; apply weaker; auto using stage_alike.
Qed.

Lemma read_statement m theorem bound :
  statement m theorem bound ->
  read_calls (cited_type theorem) [] (fun positions stages result =>
    whole_call m (cited_term theorem) stages result (amount (rev positions) [] bound)).
Proof. apply read_each_call. intros ? ? ? ? ?. rewrite amount_meaning. apply whole_call_alike. Qed.

Lemma read_inverses_exist theorem :
  inverses_exist theorem ->
  read_calls (cited_type theorem) [] (fun positions stages result =>
    fold_right (fun l (P : Prop) => nth l (rev positions) 0 = 0 -> P)
      (whole_call Reversibility (cited_term theorem) stages result 1)
      (implicit_levels (call_of Reversibility 0 (cited_type theorem)))).
Proof.
  apply read_each_call. intros ? ? ? ? ? ? ?.
  induction (implicit_levels _); cbn [fold_right]; eauto using whole_call_alike.
Qed.

(** * Goals that are assumed *)

Fixpoint read_entries (entries : list entry) (sizes : list nat) (P : list nat -> Prop) : Prop :=
  match entries with
  | [] => P sizes
  | AnySize :: rest => forall n, read_entries rest (sizes ++ [n]) P
  | SizeBelow limit :: rest => forall n, n < amount sizes [] limit -> read_entries rest (sizes ++ [n]) P
  | Provided c :: rest => is_met sizes [] c -> read_entries rest sizes P
  end.

Lemma read_assumption g :
  read_entries (given g) [] (fun sizes =>
    match related g with
    | IsAtMost => amount sizes [] (left_side g) <= amount sizes [] (right_side g)
    | IsEqual => amount sizes [] (left_side g) = amount sizes [] (right_side g)
    end) ->
  is_true g.
Proof.
  unfold is_true. generalize (@nil nat) at 1 6.
  induction (given g) as [|[]]; intros sizes; cbn [read_entries for_all];
    rewrite ?amount_meaning, ?is_met_meaning; auto.
Qed.
