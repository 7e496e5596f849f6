(** Each kind of fact, and each definition that a script always asserts, is true of the real values. *)

From PQR Require Export Soundness.Indices.

(** * Maxima and sums *)

Theorem fact_attained n f : max_below n f = 0 \/ exists w, w < n /\ max_below n f = f w.
Proof.
  induction n as [|n IH]; [now left|]. simpl. destruct (Nat.max_spec (max_below n f) (f n)) as [[_ ->]|[_ ->]].
  - right. exists n. auto.
  - destruct IH as [|(w & ? & ?)]; [now left|]. right. exists w. auto.
Qed.

Theorem fact_bounds n f h : h < n -> f h <= max_below n f.
Proof. induction 1; simpl; lia. Qed.

Theorem fact_upper n f F : (forall k, k < n -> F k + f k <= F (k + 1)) -> sum_below n f <= F n.
Proof.
  induction n as [|n IH]; simpl; intros step; [lia|].
  specialize (IH (fun k H => step k (Nat.lt_lt_succ_r _ _ H))). specialize (step n). rewrite Nat.add_1_r in step. lia.
Qed.

Theorem fact_lower n f F : (forall k, k < n -> F (k + 1) <= F k + f k) -> F n <= sum_below n f + F 0.
Proof.
  induction n as [|n IH]; simpl; intros step; [lia|].
  specialize (IH (fun k H => step k (Nat.lt_lt_succ_r _ _ H))). specialize (step n). rewrite Nat.add_1_r in step. lia.
Qed.

Theorem fact_termwise n f n' g : (forall k, k < n -> f k <= g k) -> n <= n' -> sum_below n f <= sum_below n' g.
Proof.
  intros each longer. transitivity (sum_below n g).
  - clear longer. induction n; simpl; [lia|]. apply Nat.add_le_mono; auto.
  - clear each. induction longer; simpl; lia.
Qed.

(** * Laws *)

(** What lets a product be multiplied out, and each monomial stand for a natural. *)
Theorem fact_linear (a b c : Z) :
  (a * (b + c) = a * b + a * c /\ (a + b) * c = a * c + b * c /\ (0 <= a -> 0 <= b -> 0 <= a * b))%Z.
Proof. nia. Qed.

Theorem fact_product a b c d : a <= b -> c <= d -> a * d + b * c <= a * c + b * d.
Proof. nia. Qed.

Theorem fact_exponents c i j k : 2 <= c ->
  (i + j <= k -> c ^ i * c ^ j <= c ^ k) /\ (k <= i + j -> c ^ k <= c ^ i * c ^ j).
Proof. rewrite <- Nat.pow_add_r. split; apply Nat.pow_le_mono_r; lia. Qed.

Theorem fact_bases c c' i : c ^ i * c' ^ i = (c * c') ^ i.
Proof. symmetry. apply Nat.pow_mul_l. Qed.

Theorem fact_growth c c' i j : 2 <= c -> c <= c' -> i <= j -> c ^ i <= c' ^ j.
Proof. intros. apply Nat.pow_le_mono; lia. Qed.

(** * Definitions *)

Theorem definition_of_quotient i j : (j = 0 -> i / j = 0) /\ (j <> 0 -> j * (i / j) <= i < j * (i / j) + j).
Proof.
  split; [now intros ->|]. intros H. pose proof (Nat.div_mod i j H). pose proof (Nat.mod_upper_bound i j H). lia.
Qed.

Theorem definition_of_remainder i j : i mod j + j * (i / j) = i.
Proof. pose proof (Nat.div_mod_eq i j). lia. Qed.

Theorem definition_of_power c i : 2 <= c -> i < c ^ i /\ (i = 0 -> c ^ i = 1).
Proof. split; [now apply Nat.pow_gt_lin_r|now intros ->]. Qed.

Theorem definition_of_logarithm i : i <= 2 ^ Nat.log2_up i /\ (Nat.log2_up i = 0 \/ 2 ^ Nat.log2_up i < 2 * i).
Proof.
  destruct (le_lt_dec i 1) as [small|large]; [rewrite Nat.log2_up_eqn0; simpl; lia|].
  pose proof (Nat.log2_up_spec i large) as H. destruct (Nat.log2_up i); simpl in *; lia.
Qed.
