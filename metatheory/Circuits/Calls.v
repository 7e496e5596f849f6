(** The hypotheses of [whole_call] can be met: a theorem about wires speaks of a run on fresh ones. *)

From PQR Require Export Circuits.Bundles.

Definition takes_wires (s : stage) : Prop := match s with Argument T | Wires T => of_wires T | _ => True end.

Definition wires_of_use (u : use) : list wire := match u with Calling v | OnWires v => wires v | _ => [] end.

Definition fresh_use (s : stage) (n : N) : use * N :=
  match s with
  | Forced => (Forcing, n)
  | Size k => (AtSize k, n)
  | Argument T => let (v, n) := labelled (blank T) n in (Calling v, n)
  | Wires T => let (v, n) := labelled (blank T) n in (OnWires v, n)
  end.

(** One use for each stage, with the labels from [n] on, and the first label that is left. *)
Fixpoint fresh_uses (stages : list stage) (n : N) : list use * N :=
  match stages with
  | [] => ([], n)
  | s :: rest => let (u, n) := fresh_use s n in let (uses, n) := fresh_uses rest n in (u :: uses, n)
  end.

Lemma fresh_arguments m stages : Forall takes_wires stages -> forall n uses n', fresh_uses stages n = (uses, n') ->
  exists Q, arguments m stages uses Q /\ map fst Q = flat_map wires_of_use uses /\ fresh_between n n' (map fst Q).
Proof.
  induction 1 as [|s stages plain _ IH]; simpl; intros n ? ?.
  - intros [= <- <-]. exists []. auto using no_arguments, fresh_nil.
  - destruct (fresh_use s n) as [u middle] eqn:first, (fresh_uses stages middle) eqn:rest. intros [= <- <-].
    apply IH in rest as (Q & ? & same & ?). destruct s as [| |T|T]; simpl in first.
    1,2: injection first as <- <-; exists Q; auto using forced, sized.
    all: destruct (labelled (blank T) n) as [v ?] eqn:E; injection first as <- <-.
    all: apply labelled_blank in E as [(L & R & _)%(shape_realizes m T plain) fresh].
    all: exists (L ++ Q); simpl; rewrite map_app, <- same, (realizes_wires _ _ _ _ plain R).
    all: eauto 6 using called, applied, fresh_app.
Qed.

Theorem whole_call_on_fresh_wires m program stages result bound uses n :
  whole_call m program stages result bound -> Forall takes_wires stages -> fresh_uses stages 0 = (uses, n) ->
  let inputs := flat_map wires_of_use uses in
  exists f C v outputs n',
    value_of [] [] program = Some f /\ runs (Call f uses) n C v n' /\
    typed inputs C outputs /\ size m (fun _ => 0) inputs C <= bound /\
    (of_wires result -> has_shape result v /\ outputs = wires v).
Proof.
  intros call plain (Q & given & <- & _ & distinct & below)%(fresh_arguments m _ plain).
  destruct (call uses Q n given distinct) as (f & C & v & L & n' & ? & ? & R & linear & bounded).
  { intros w. apply below. }
  destruct (bounded _ (no_deeper_zero Q)). exists f, C, v, (map fst L), n'.
  repeat split; eauto using realizes_has_shape, realizes_wires.
Qed.
