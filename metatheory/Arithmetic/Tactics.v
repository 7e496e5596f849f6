(** The tactics that prove [is_true g] from an argument. *)

From PQR Require Export Arithmetic.Arguments.

Lemma closed_argument g a : check_goal g a = Some [] -> is_true g.
Proof. intros H. now apply (check_goal_sound _ _ _ H). Qed.

(** For an argument that postpones nothing. With [abstract], it is computed once, and a failure can be caught. *)
Ltac by_argument a := apply (closed_argument _ a); abstract (vm_cast_no_check (eq_refl (Some (@nil conflict)))).

Fixpoint implied_by {A} (P : A -> Prop) (l : list A) (conclusion : Prop) : Prop :=
  match l with [] => conclusion | a :: rest => P a -> implied_by P rest conclusion end.

Lemma implied_by_all {A} (P : A -> Prop) l conclusion : Forall P l -> implied_by P l conclusion -> conclusion.
Proof. induction 1; simpl; auto. Qed.

Definition monomials_of (c : conflict) : list monomial :=
  let all := flat_map (map snd) c in nodup (list_eq_dec Pos.eq_dec) (all ++ map (fun x => [x]) (concat all)).

Lemma impossible_by_arithmetic c monomials :
  (forall atom, implied_by (fun m => 0 <= product_of atom m) monomials
                  (implied_by (fun p => 0 <= value_at atom p) c False))%Z -> is_impossible c.
Proof.
  intros H atom natural holding. apply (implied_by_all _ _ _ holding). refine (implied_by_all _ _ _ _ (H atom)).
  apply Forall_forall. intros m _. now apply product_is_natural.
Qed.

(** Leaves each postponed conflict to [finish], as plain arithmetic over the integers. *)
Ltac by_argument_and finish a :=
  lazymatch goal with |- is_true ?g =>
    lazymatch eval vm_compute in (check_goal g a) with Some ?postponed =>
      apply (check_goal_sound g a postponed); [vm_cast_no_check (eq_refl (Some postponed))|]
    end
  end;
  repeat apply Forall_cons; [..|apply Forall_nil];
  lazymatch goal with |- is_impossible ?c =>
    let monomials := eval vm_compute in (monomials_of c) in apply (impossible_by_arithmetic c monomials)
  end;
  cbv [implied_by product_of value_at]; intros; finish.

Ltac by_argument_and_lia a := by_argument_and ltac:(idtac; lia) a.

(** [nia] may search without end. *)
Ltac by_argument_and_nia a := by_argument_and ltac:(idtac; lia || (timeout 60 nia)) a.
