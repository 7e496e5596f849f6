(** Polynomials over numbered naturals, multiplied out. As an inequality, [p] says that [0 <= p]. *)

From PQR Require Export Arithmetic.Facts.
Local Open Scope Z_scope.

(** Both are kept sorted, and no coefficient is 0, so that equal polynomials are the same list.
    Only the success of a check rests on that, and not its soundness. *)
Definition monomial := list positive.
Definition polynomial := list (Z * monomial).

Fixpoint compare_monomials (m m' : monomial) : comparison :=
  match m, m' with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: m, x' :: m' => match (x ?= x')%positive with Eq => compare_monomials m m' | order => order end
  end.

Fixpoint with_factor (x : positive) (m : monomial) : monomial :=
  match m with [] => [x] | y :: rest => if (x <=? y)%positive then x :: m else y :: with_factor x rest end.

Definition with_term (c : Z) (m : monomial) (p : polynomial) : polynomial := if c =? 0 then p else (c, m) :: p.

Definition constant (c : Z) : polynomial := with_term c [] [].

Fixpoint add (p : polynomial) : polynomial -> polynomial :=
  match p with
  | [] => fun q => q
  | (c, m) :: p' =>
      fix merge q :=
        match q with
        | [] => p
        | (d, n) :: q' =>
            match compare_monomials m n with
            | Lt => (c, m) :: add p' q
            | Eq => with_term (c + d) m (add p' q')
            | Gt => (d, n) :: merge q'
            end
        end
  end.

Definition scale (c : Z) : polynomial -> polynomial := map (fun '(d, m) => (c * d, m)).

Definition subtract (p q : polynomial) : polynomial := add p (scale (-1) q).

Definition multiply_by_term (c : Z) (m : monomial) : polynomial -> polynomial :=
  fold_right (fun '(d, n) => add [(c * d, fold_right with_factor n m)]) [].

Definition multiply (p q : polynomial) : polynomial := fold_right (fun '(c, m) => add (multiply_by_term c m q)) [] p.

Definition raise (p : polynomial) (n : nat) : polynomial := Nat.iter n (multiply p) (constant 1).

Definition opposite (p : polynomial) : polynomial := subtract (constant (-1)) p.

Definition split_constant (p : polynomial) : Z * polynomial :=
  match p with (c, []) :: rest => (c, rest) | _ => (0, p) end.

Definition common_divisor : polynomial -> Z := fold_right (fun term => Z.gcd (fst term)) 0.

(** Over the integers, 0 <= 2x - 1 is 0 <= x - 1. *)
Definition tighten (p : polynomial) : polynomial :=
  let (c, rest) := split_constant p in
  let g := common_divisor rest in
  if g <=? 1 then p else with_term (c / g) [] (map (fun '(d, m) => (d / g, m)) rest).

Definition is_negative (p : polynomial) : bool :=
  let (c, rest) := split_constant p in (c <? 0) &&& forallb (fun term => fst term <=? 0) rest.

Fixpoint same_polynomial (p q : polynomial) : bool :=
  match p, q with
  | [], [] => true
  | (c, m) :: p, (d, n) :: q =>
      (c =? d) &&& match compare_monomials m n with Eq => same_polynomial p q | _ => false end
  | _, _ => false
  end.

Lemma compare_monomials_eq m : forall n, compare_monomials m n = Eq -> m = n.
Proof.
  induction m as [|x m IH]; intros [|y n]; simpl; try easy.
  destruct (Pos.compare_spec x y); try easy. intros. f_equal; auto.
Qed.

Lemma same_polynomial_eq p : forall q, same_polynomial p q = true -> p = q.
Proof.
  induction p as [|[c m] p IH]; intros [|[d n] q]; simpl; try easy.
  destruct (Z.eqb_spec c d), (compare_monomials m n) eqn:E; try easy.
  intros. apply compare_monomials_eq in E. f_equal; [congruence|auto].
Qed.

Section Values.
  Variable atom : positive -> Z.

  Fixpoint product_of (m : monomial) : Z := match m with [] => 1 | x :: rest => atom x * product_of rest end.

  Fixpoint value_at (p : polynomial) : Z :=
    match p with [] => 0 | (c, m) :: rest => c * product_of m + value_at rest end.

  Lemma value_with_term c m p : value_at (with_term c m p) = c * product_of m + value_at p.
  Proof. unfold with_term. destruct (Z.eqb_spec c 0) as [->|]; reflexivity. Qed.

  Lemma value_constant c : value_at (constant c) = c.
  Proof. unfold constant. rewrite value_with_term. simpl. lia. Qed.

  Lemma value_add p : forall q, value_at (add p q) = value_at p + value_at q.
  Proof.
    induction p as [|[c m] p IH]; [reflexivity|]. induction q as [|[d n] q IHq]; [simpl; lia|].
    cbn [add] in *. destruct (compare_monomials m n) eqn:E; [apply compare_monomials_eq in E as ->| |];
      rewrite ?value_with_term; cbn [value_at] in *; rewrite ?IH, ?IHq; cbn [value_at]; lia.
  Qed.

  Lemma value_scale c p : value_at (scale c p) = c * value_at p.
  Proof. induction p as [|[d m] p IH]; simpl; rewrite ?IH; lia. Qed.

  Lemma value_subtract p q : value_at (subtract p q) = value_at p - value_at q.
  Proof. unfold subtract. rewrite value_add, value_scale. lia. Qed.

  Lemma product_with_factors m n : product_of (fold_right with_factor n m) = product_of m * product_of n.
  Proof.
    assert (one : forall x l, product_of (with_factor x l) = atom x * product_of l).
    { induction l as [|y l IH]; simpl; [|destruct (x <=? y)%positive; simpl; rewrite ?IH]; lia. }
    induction m as [|x m IH]; cbn [fold_right product_of]; rewrite ?one, ?IH; lia.
  Qed.

  Lemma value_multiply_by_term c m q : value_at (multiply_by_term c m q) = c * product_of m * value_at q.
  Proof.
    unfold multiply_by_term. induction q as [|[d n] q IH]; cbn [fold_right value_at]; [lia|].
    rewrite value_add, IH, (proj1 (fact_linear _ _ _)). cbn [value_at]. rewrite product_with_factors. lia.
  Qed.

  Lemma value_multiply p q : value_at (multiply p q) = value_at p * value_at q.
  Proof.
    unfold multiply. induction p as [|[c m] p IH]; cbn [fold_right value_at]; [reflexivity|].
    now rewrite value_add, IH, value_multiply_by_term, (proj1 (proj2 (fact_linear _ _ _))).
  Qed.

  Lemma value_raise p n : value_at (raise p n) = value_at p ^ Z.of_nat n.
  Proof.
    induction n as [|n IH]; [reflexivity|].
    rewrite Nat2Z.inj_succ, Z.pow_succ_r, <- IH by lia. apply value_multiply.
  Qed.

  Lemma value_opposite p : value_at (opposite p) = -1 - value_at p.
  Proof. unfold opposite. now rewrite value_subtract, value_constant. Qed.

  Lemma value_split_constant p : value_at p = fst (split_constant p) + value_at (snd (split_constant p)).
  Proof. destruct p as [|[c [|]] p]; simpl; lia. Qed.

  Lemma value_divided g p : g <> 0 -> (g | common_divisor p) ->
    value_at p = g * value_at (map (fun '(d, m) => (d / g, m)) p).
  Proof.
    intros nonzero. induction p as [|[d m] p IH]; simpl; [lia|]. intros H.
    apply Z.gcd_divide_iff in H as [[k ->] H]. rewrite Z.div_mul, IH by assumption. lia.
  Qed.

  Lemma tighten_spec p : 0 <= value_at (tighten p) <-> 0 <= value_at p.
  Proof.
    unfold tighten. pose proof (value_split_constant p) as E. destruct (split_constant p) as [c rest]. simpl in E.
    destruct (Z.leb_spec (common_divisor rest) 1); [reflexivity|].
    rewrite value_with_term, E, (value_divided (common_divisor rest) rest) by (reflexivity || lia). simpl.
    pose proof (Z.div_mod c (common_divisor rest)). pose proof (Z.mod_pos_bound c (common_divisor rest)). nia.
  Qed.

  Hypothesis natural : forall x, 0 <= atom x.

  Lemma product_is_natural m : 0 <= product_of m.
  Proof. induction m; simpl; [lia|]. now apply (fact_linear _ _ 0). Qed.

  Lemma is_negative_sound p : is_negative p = true -> value_at p < 0.
  Proof.
    unfold is_negative. rewrite (value_split_constant p). destruct (split_constant p) as [c rest]. simpl.
    destruct (Z.ltb_spec c 0); [|easy]. induction rest as [|[d m] rest IH]; simpl; [lia|].
    intros [sign%Z.leb_le others%IH]%andb_prop. pose proof (product_is_natural m). nia.
  Qed.
End Values.
