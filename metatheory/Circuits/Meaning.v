(** The definitions of the model mean what they should. Soundness needs none of this.

    See also [width_is_peak] in Sizes.v, and [whole_call_on_fresh_wires] in Calls.v. *)

From PQR Require Export Circuits.Calls Circuits.Paths Circuits.Written.

Theorem depth_is_heaviest_path w inputs C :
  let weighs p := list_sum (map (fun op => weight (Depth w) (gate_of op)) p) in
  let deep := size (Depth w) (fun _ => 0) inputs C in
  (forall p, is_path C p -> weighs p <= deep) /\ exists p, is_path C p /\ weighs p = deep.
Proof. split; [apply (no_path_is_heavier (Depth w))|apply (some_path_is_as_heavy (Depth w))]. Qed.

Theorem reversibility_zero depths inputs C :
  size Reversibility depths inputs C = 0 <-> forall op, In op C -> reversible (gate_of op) = true.
Proof.
  rewrite <- Nat.le_0_r. simpl. rewrite deepest_le.
  split; intros each op inside; specialize (each op inside);
    destruct (reversible (gate_of op)), (inverted (gate_of op)); (easy || lia).
Qed.

(** Within 1, a circuit has no formal inverse of a gate that has none. *)
Theorem reversibility_within_one depths inputs C :
  size Reversibility depths inputs C <= 1 <->
  forall op, In op C -> ~ (inverted (gate_of op) = true /\ reversible (gate_of op) = false).
Proof.
  simpl. rewrite deepest_le.
  split; intros each op inside; specialize (each op inside);
    destruct (reversible (gate_of op)), (inverted (gate_of op)); intuition (easy || lia).
Qed.

(** The values of Circ[I](T, U) are all the circuits that one expects, and no others. *)
Theorem circuits_of_a_type m sizes e T U inputs C outputs : is_bundle T = true -> is_bundle U = true ->
  realizes m (denote sizes [] (starting_at m ZERO e T U)) (VCircuit inputs C outputs) [] <->
  same_shape (layout sizes [] (shape_of T)) inputs = true /\ same_shape (layout sizes [] (shape_of U)) outputs = true /\
  typed (wires inputs) C (wires outputs) /\ size m (fun _ => 0) (wires inputs) C <= meaning sizes [] e.
Proof.
  intros bundle bundle'. split.
  - intros [shaped shaped' linear small]%written_circuit_fits; [|now rewrite is_bundle_at_depth..].
    rewrite shape_at_depth in shaped, shaped'. rewrite meaning_plus in small. now destruct (is_depth m).
  - intros (? & ? & ? & ?). now apply fits_starting_at.
Qed.
