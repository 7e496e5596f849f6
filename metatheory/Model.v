(** All that a theorem says is defined here: programs, how they run, circuits, their sizes, and, at
    the end, [whole_call]. The other files only prove things, so Coq checks them for you. *)

From Coq Require Export String Bool Arith NArith ZArith List Permutation.
Export ListNotations.

Notation "'do' x <- a ; b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, a at level 100, b at level 200, only parsing).

Fixpoint lookup {A} (x : string) (table : list (string * A)) : option A :=
  match table with
  | [] => None
  | (y, a) :: rest => if String.eqb x y then Some a else lookup x rest
  end.

(** * Indices *)

Inductive symbol :=
| Plus | Minus | Times | Quotient | Remainder | Power | Log | Max | Min
| Below | AtMost | Equal | Unequal | AtLeast | Above.

Inductive aggregate := MaxOver | SumOver.

(** [Free l] is the l-th size in scope. [Bound k] is the variable of the binder k binders out. *)
Inductive index :=
| Num (n : N)
| Free (level : nat)
| Bound (offset : nat)
| Op (s : symbol) (i j : index)
| Range (a : aggregate) (limit body : index)
| If (condition i j : index).

(** As always in Coq, subtraction stops at 0, [a / 0] is 0, and [a mod 0] is [a]. *)
Definition operator (s : symbol) (a b : nat) : nat :=
  match s with
  | Plus => a + b | Minus => a - b | Times => a * b | Quotient => a / b | Remainder => a mod b
  | Power => a ^ b | Log => Nat.log2_up b | Max => Nat.max a b | Min => Nat.min a b
  | Below => Nat.b2n (a <? b) | AtMost => Nat.b2n (a <=? b) | Equal => Nat.b2n (a =? b)
  | Unequal => Nat.b2n (negb (a =? b)) | AtLeast => Nat.b2n (b <=? a) | Above => Nat.b2n (b <? a)
  end.

Fixpoint max_below (n : nat) (f : nat -> nat) : nat :=
  match n with 0 => 0 | S k => Nat.max (max_below k f) (f k) end.

Fixpoint sum_below (n : nat) (f : nat -> nat) : nat :=
  match n with 0 => 0 | S k => sum_below k f + f k end.

Fixpoint meaning (sizes positions : list nat) (i : index) : nat :=
  match i with
  | Num n => N.to_nat n
  | Free l => nth l sizes 0
  | Bound k => nth k positions 0
  | Op s i j => operator s (meaning sizes positions i) (meaning sizes positions j)
  | Range a limit body =>
      (match a with MaxOver => max_below | SumOver => sum_below end)
        (meaning sizes positions limit) (fun k => meaning sizes (k :: positions) body)
  | If c i j =>
      if meaning sizes positions c =? 0 then meaning sizes positions j else meaning sizes positions i
  end.

(** * Circuits *)

Inductive kind := Qubit | Bit.
Record wire := Label { label : N; kind_of : kind }.

Definition same_kind (k k' : kind) : bool :=
  match k, k' with Qubit, Qubit | Bit, Bit => true | _, _ => false end.
Definition same_wire (x y : wire) : bool :=
  (label x =? label y)%N && same_kind (kind_of x) (kind_of y).

(** A gate that is [inverted] and not [reversible] is a formal inverse, which no machine can run. *)
Record gate := { gate_name : string; angle : list nat; conditions : nat; reversible : bool; inverted : bool }.
Record operation := Operation { gate_of : gate; takes : list wire; gives : list wire }.

(** The paper's C : Q -> L. Each wire is used exactly once: by one operation, or as an output. *)
Inductive typed : list wire -> list operation -> list wire -> Prop :=
| typed_id inputs outputs : NoDup inputs -> Permutation inputs outputs -> typed inputs [] outputs
| typed_seq inputs op idle rest outputs :
    NoDup inputs -> Permutation inputs (takes op ++ idle) -> typed (gives op ++ idle) rest outputs ->
    typed inputs (op :: rest) outputs.

(** * Metrics *)

Inductive weights := EachGate | Listed (table : list (string * N)).
Inductive metric := Width (counted : list kind) | Count (w : weights) | Depth (w : weights) | Reversibility.

Definition no_gates : list string :=
  ["QInit0"; "QInit1"; "CInit0"; "CInit1"; "QTerm0"; "QTerm1"; "QDiscard"; "CDiscard"; "Barrier"]%string.

Definition weight_of_name (w : weights) (name : string) : N :=
  match w with
  | EachGate => if existsb (String.eqb name) no_gates then 0 else 1
  | Listed table => match lookup name table with Some n => n | None => 0 end
  end%N.

Definition weight (m : metric) (g : gate) : nat :=
  match m with
  | Width _ => 0
  | Count w | Depth w => N.to_nat (weight_of_name w (gate_name g))
  | Reversibility => if reversible g then 0 else if inverted g then 2 else 1
  end.

Definition is_counted (m : metric) (k : kind) : bool :=
  match m with Width counted => existsb (same_kind k) counted | _ => false end.

(** The number of these wires that the metric counts. Only a width counts any. *)
Definition wire_count (m : metric) (ws : list wire) : nat :=
  length (filter (fun w => is_counted m (kind_of w)) ws).

(** The paper's Definition "Circuit Width": a new wire adds to it only if no discarded one is left. *)
Definition width_of (m : metric) (inputs : list wire) (ops : list operation) : nat :=
  let count ws := Z.of_nat (wire_count m ws) in
  let next '(width, outputs) op :=
    let inits := (count (gives op) - count (takes op))%Z in
    let discarded := (width - outputs)%Z in
    (width + Z.max 0 (inits - discarded), outputs + inits)%Z in
  Z.to_nat (fst (fold_left next ops (count inputs, count inputs))).

(** The depth of a wire is the weight of the heaviest path to it. Only a depth makes it grow. *)
Definition delay (m : metric) (op : operation) : nat :=
  match m with Depth _ => weight m (gate_of op) | _ => 0 end.
Definition finish (m : metric) (depths : wire -> nat) (op : operation) : nat :=
  list_max (map depths (takes op)) + delay m op.
Definition after (m : metric) (depths : wire -> nat) (op : operation) : wire -> nat :=
  let ended := finish m depths op in
  fun w => if existsb (same_wire w) (gives op) then ended else depths w.

(** The heaviest path, which may as well end in an operation that weighs something. *)
Fixpoint depth_of (m : metric) (depths : wire -> nat) (ops : list operation) : nat :=
  match ops with
  | [] => 0
  | op :: rest =>
      Nat.max (if delay m op =? 0 then 0 else finish m depths op) (depth_of m (after m depths op) rest)
  end.

(** The size of a circuit whose inputs start at the given depths. *)
Definition size (m : metric) (depths : wire -> nat) (inputs : list wire) (ops : list operation) : nat :=
  match m with
  | Width _ => width_of m inputs ops
  | Count _ => list_sum (map (fun op => weight m (gate_of op)) ops)
  | Depth _ => depth_of m depths ops
  | Reversibility => list_max (map (fun op => weight m (gate_of op)) ops)
  end.

Definition t_gates := Listed [("T", 1%N); ("Tdg", 1%N)]%string.
Definition width := Width [Qubit; Bit].
Definition qubits := Width [Qubit].
Definition bits := Width [Bit].
Definition none := Width [].
Definition gatecount := Count EachGate.
Definition tcount := Count t_gates.
Definition depth := Depth EachGate.
Definition tdepth := Depth t_gates.

(** * Programs *)

(** An arrangement of wires. A tuple is a row of pairs that ends in the unit. [Row] binds a position. *)
Inductive shape := NoWire | OneWire (k : kind) | Beside (s rest : shape) | Row (length : index) (s : shape).

(** [Fold], [IndexAbs] and [Rec] bind the next size. The head of a list is at its last position. *)
Inductive term :=
(* values *)
| Var (x : string) | Tuple (parts : list term) | Abs (x : string) (M : term) | Lift (M : term)
| Nil | Cons (head tail : term) | Fold (step initial : term)
| IndexAbs (M : term) | Rec (f : string) (M : term) | Defined (closed : term) | Assumed (V : term)
| Split (position : index) (V : term) | Append (V W : term) | Units (length : index)
| Number (i : index) | Arithmetic (s : symbol) (V W : term)
| Gate (name : string) (size : index) (angle : list term) | Declared (name : string) (wires : shape)
| When (V : term) | Inverse (V : term)
(* computations *)
| Return (V : term) | Let (x : string) (M N : term) | Dest (xs : list string) (V M : term)
| App (V W : term) | Force (V : term) | Box (inputs : shape) (V : term) | Apply (V W : term)
| IndexApp (V : term) (i : index) | Uncons (tail head : string) (V M : term) | Drop (V M : term)
| Branch (condition : index) (M N : term) | Test (V M N : term).

(** Where the paper substitutes, a value here keeps the variables and the sizes of its place. *)
Inductive value :=
| VUnit | VWire (w : wire) | VPair (v rest : value) | VNil | VCons (head tail : value) | VNat (n : nat)
| VCircuit (inputs : value) (ops : list operation) (outputs : value)
| VAbs (env : list (string * value)) (sizes : list nat) (x : string) (M : term)
| VLift (env : list (string * value)) (sizes : list nat) (M : term)
| VIndexAbs (env : list (string * value)) (sizes : list nat) (M : term)
| VRec (env : list (string * value)) (sizes : list nat) (f : string) (M : term)
| VFold (env : list (string * value)) (sizes : list nat) (step : term) (done : nat) (accumulator : value).

Definition environment := list (string * value).
Definition tuple (parts : list value) : value := fold_right VPair VUnit parts.

Fixpoint cells (n : nat) (element : nat -> value) : value :=
  match n with 0 => VNil | S k => VCons (element k) (cells k element) end.
Fixpoint length_of (v : value) : nat := match v with VCons _ tail => S (length_of tail) | _ => 0 end.

Fixpoint take_off (k : nat) (v : value) : option (value * value) :=
  match k, v with
  | 0, _ => Some (v, VNil)
  | S k, VCons head tail => do (left_over, taken) <- take_off k tail; Some (left_over, VCons head taken)
  | _, _ => None
  end.

Fixpoint join (first second : value) : option value :=
  match second with
  | VNil => Some first
  | VCons head tail => do joined <- join first tail; Some (VCons head joined)
  | _ => None
  end.

(** ** Bundles of wires *)

Fixpoint wires (v : value) : list wire :=
  match v with VWire w => [w] | VPair a b | VCons b a => wires a ++ wires b | _ => [] end.

Fixpoint rename (f : wire -> wire) (v : value) : value :=
  match v with
  | VWire w => VWire (f w)
  | VPair a b => VPair (rename f a) (rename f b)
  | VCons a b => VCons (rename f a) (rename f b)
  | _ => v
  end.

Fixpoint same_shape (v v' : value) : bool :=
  match v, v' with
  | VUnit, VUnit | VNil, VNil => true
  | VWire w, VWire w' => same_kind (kind_of w) (kind_of w')
  | VPair a b, VPair a' b' | VCons a b, VCons a' b' => same_shape a a' && same_shape b b'
  | _, _ => false
  end.

Definition unlabelled (k : kind) : value := VWire (Label 0 k).

Fixpoint layout (sizes positions : list nat) (s : shape) : value :=
  match s with
  | NoWire => VUnit
  | OneWire k => unlabelled k
  | Beside s rest => VPair (layout sizes positions s) (layout sizes positions rest)
  | Row n s => cells (meaning sizes positions n) (fun k => layout sizes (k :: positions) s)
  end.

(** The same arrangement with the labels from [n] on, and the first label that is left. *)
Fixpoint labelled (v : value) (n : N) : value * N :=
  match v with
  | VWire w => (VWire (Label n (kind_of w)), N.succ n)
  | VPair a b => let (a, n) := labelled a n in let (b, n) := labelled b n in (VPair a b, n)
  | VCons b a => let (a, n) := labelled a n in let (b, n) := labelled b n in (VCons b a, n)
  | _ => (v, n)
  end.

(** ** Gates, each of which is a boxed circuit of one operation *)

(** With [has_size], the first wire stands for a list. *)
Record signature := Signature
  { input_kinds : list kind; output_kinds : list kind; angles : nat; has_size : bool; has_inverse : bool }.

Definition gates : list (string * signature) :=
  let each names inputs outputs angles sized reversible :=
    map (fun name : string => (name, Signature inputs outputs angles sized reversible)) names in
  let Q := Qubit in let B := Bit in
  concat [
    each ["QInit0"; "QInit1"] [] [Q] 0 false true;
    each ["QTerm0"; "QTerm1"] [Q] [] 0 false true;
    each ["CInit0"; "CInit1"] [] [B] 0 false false;
    each ["QDiscard"] [Q] [] 0 false false;
    each ["CDiscard"] [B] [] 0 false false;
    each ["Meas"] [Q] [B] 0 false false;
    each ["MeasInto"] [Q; B] [Q; B] 0 false false;
    each ["Reset"] [Q] [Q] 0 false false;
    each ["Hadamard"; "PauliX"; "PauliY"; "PauliZ"; "S"; "Sdg"; "T"; "Tdg"] [Q] [Q] 0 false true;
    each ["R"; "Rinv"] [Q] [Q] 1 false true;
    each ["Phase"; "RX"; "RY"] [Q] [Q] 2 false true;
    each ["CNot"; "CZ"; "Swap"] [Q; Q] [Q; Q] 0 false true;
    each ["CR"; "CRinv"] [Q; Q] [Q; Q] 1 false true;
    each ["CPhase"] [Q; Q] [Q; Q] 2 false true;
    each ["CCNot"; "CCZ"] [B; Q] [B; Q] 0 false true;
    each ["Toffoli"; "CSwap"] [Q; Q; Q] [Q; Q; Q] 0 false true;
    each ["MCNot"] [Q; Q] [Q; Q] 0 true true;
    each ["Barrier"] [Q] [Q] 0 true true ]%string.

Definition inverse_pairs : list (string * string) :=
  [("QInit0", "QTerm0"); ("QInit1", "QTerm1"); ("S", "Sdg"); ("T", "Tdg"); ("R", "Rinv"); ("CR", "CRinv")]%string.

Definition gate_layout (sized : bool) (size : nat) (kinds : list kind) : value :=
  match map unlabelled kinds with
  | [] => VUnit
  | first :: rest =>
      let first := if sized then cells size (fun _ => first) else first in
      match rest with [] => first | _ => tuple (first :: rest) end
  end.

Definition one_gate (name : string) (angle : list nat) (reversible : bool) (inputs outputs : value) : value :=
  let (inputs, n) := labelled inputs 0 in
  let (outputs, _) := labelled outputs n in
  VCircuit inputs [Operation (Build_gate name angle 0 reversible false) (wires inputs) (wires outputs)] outputs.

Definition inverse_gate (g : gate) : gate :=
  match lookup (gate_name g) (inverse_pairs ++ map (fun '(a, b) => (b, a)) inverse_pairs) with
  | Some name => Build_gate name (angle g) (conditions g) (reversible g) (inverted g)
  | None => Build_gate (gate_name g) (angle g) (conditions g) (reversible g) (negb (inverted g))
  end.

Definition inverse_of (ops : list operation) : list operation :=
  rev (map (fun op => Operation (inverse_gate (gate_of op)) (gives op) (takes op)) ops).

Definition wires_in (ops : list operation) : list wire := flat_map (fun op => takes op ++ gives op) ops.
Definition label_above (ws : list wire) : N := fold_right (fun w n => N.max (N.succ (label w)) n) 0%N ws.

Definition under_a_bit (inputs : value) (op : operation) (outputs : value) : value :=
  let n := label_above (wires inputs ++ wires_in [op]) in
  let '(bit, bit', g) := (Label n Bit, Label (N.succ n) Bit, gate_of op) in
  let g := Build_gate (gate_name g) (angle g) (S (conditions g)) (reversible g) (inverted g) in
  VCircuit (tuple [VWire bit; inputs]) [Operation g (bit :: takes op) (bit' :: gives op)] (tuple [VWire bit'; outputs]).

(** The paper's [append]: the inputs become the given wires, and all other labels move past [n]. *)
Definition renaming (inputs given : value) (n : N) (w : wire) : wire :=
  match find (fun '(x, _) => same_wire w x) (combine (wires inputs) (wires given)) with
  | Some (_, y) => y
  | None => Label (n + label w) (kind_of w)
  end.
Definition rename_operation (f : wire -> wire) (op : operation) : operation :=
  Operation (gate_of op) (map f (takes op)) (map f (gives op)).

(** * Semantics *)

Fixpoint all_some {A} (l : list (option A)) : option (list A) :=
  match l with [] => Some [] | a :: rest => do a <- a; do rest <- all_some rest; Some (a :: rest) end.
Definition number_in (v : option value) : option nat := match v with Some (VNat n) => Some n | _ => None end.

(** A value builds nothing. [None] is stuck. *)
Fixpoint value_of (env : environment) (sizes : list nat) (V : term) : option value :=
  match V with
  | Var x => lookup x env
  | Tuple parts => do parts <- all_some (map (value_of env sizes) parts); Some (tuple parts)
  | Abs x M => Some (VAbs env sizes x M)
  | Lift M => Some (VLift env sizes M)
  | Nil => Some VNil
  | Cons V W => do v <- value_of env sizes V; do w <- value_of env sizes W; Some (VCons v w)
  | Fold step W => do w <- value_of env sizes W; Some (VFold env sizes step 0 w)
  | IndexAbs M => Some (VIndexAbs env sizes M)
  | Rec f M => Some (VRec env sizes f M)
  | Defined V => value_of [] [] V
  | Assumed V => value_of env sizes V
  | Split i V =>
      do v <- value_of env sizes V;
      if length_of v <? meaning sizes [] i then None
      else do (first, second) <- take_off (length_of v - meaning sizes [] i) v; Some (tuple [first; second])
  | Append V W => do v <- value_of env sizes V; do w <- value_of env sizes W; join v w
  | Units i => Some (cells (meaning sizes [] i) (fun _ => VUnit))
  | Number i => Some (VNat (meaning sizes [] i))
  | Arithmetic s V W =>
      do a <- number_in (value_of env sizes V); do b <- number_in (value_of env sizes W);
      Some (VNat (operator s a b))
  | Gate name i angle =>
      do g <- lookup name gates;
      do angle <- all_some (map (fun V => number_in (value_of env sizes V)) angle);
      let laid_out := gate_layout (has_size g) (meaning sizes [] i) in
      Some (one_gate name angle (has_inverse g) (laid_out (input_kinds g)) (laid_out (output_kinds g)))
  | Declared name s =>
      let kept := layout sizes [] s in
      Some (one_gate name [] (wire_count bits (wires kept) =? 0) kept kept)
  | When V =>
      match value_of env sizes V with Some (VCircuit a [op] b) => Some (under_a_bit a op b) | _ => None end
  | Inverse V =>
      match value_of env sizes V with Some (VCircuit a ops b) => Some (VCircuit b (inverse_of ops) a) | _ => None end
  | _ => None
  end.

Inductive use := Forcing | AtSize (n : nat) | Calling (argument : value) | OnWires (given : value).

Inductive task :=
| Evaluate (env : environment) (sizes : list nat) (M : term)
| Use (v : value) (u : use)
| Call (v : value) (uses : list use).

(** The paper's (C, M) ⇓ (C :: D, V) is [runs M n D V n']. C has no label from [n] on, and C :: D none from [n']. *)
Inductive runs : task -> N -> list operation -> value -> N -> Prop :=
| runs_return env sizes V v n :
    value_of env sizes V = Some v -> runs (Evaluate env sizes (Return V)) n [] v n
| runs_let env sizes x M M' n C v n' D r n'' :
    runs (Evaluate env sizes M) n C v n' -> runs (Evaluate ((x, v) :: env) sizes M') n' D r n'' ->
    runs (Evaluate env sizes (Let x M M')) n (C ++ D) r n''
| runs_dest env sizes xs V M vs n C r n' :
    value_of env sizes V = Some (tuple vs) -> length xs = length vs ->
    runs (Evaluate (combine xs vs ++ env) sizes M) n C r n' -> runs (Evaluate env sizes (Dest xs V M)) n C r n'
| runs_uncons env sizes xs x V M head tail n C r n' :
    value_of env sizes V = Some (VCons head tail) ->
    runs (Evaluate ((xs, tail) :: (x, head) :: env) sizes M) n C r n' ->
    runs (Evaluate env sizes (Uncons xs x V M)) n C r n'
| runs_drop env sizes V M v n C r n' :
    value_of env sizes V = Some v -> runs (Evaluate env sizes M) n C r n' ->
    runs (Evaluate env sizes (Drop V M)) n C r n'
| runs_branch env sizes c M M' n C r n' :
    runs (Evaluate env sizes (if meaning sizes [] c =? 0 then M' else M)) n C r n' ->
    runs (Evaluate env sizes (Branch c M M')) n C r n'
| runs_test env sizes V k M M' n C r n' :
    value_of env sizes V = Some (VNat k) -> runs (Evaluate env sizes (if k =? 0 then M' else M)) n C r n' ->
    runs (Evaluate env sizes (Test V M M')) n C r n'
| runs_app env sizes V W v w n C r n' :
    value_of env sizes V = Some v -> value_of env sizes W = Some w -> runs (Use v (Calling w)) n C r n' ->
    runs (Evaluate env sizes (App V W)) n C r n'
| runs_apply env sizes V W v w n C r n' :
    value_of env sizes V = Some v -> value_of env sizes W = Some w -> runs (Use v (OnWires w)) n C r n' ->
    runs (Evaluate env sizes (Apply V W)) n C r n'
| runs_force env sizes V v n C r n' :
    value_of env sizes V = Some v -> runs (Use v Forcing) n C r n' -> runs (Evaluate env sizes (Force V)) n C r n'
| runs_index_app env sizes V i v n C r n' :
    value_of env sizes V = Some v -> runs (Use v (AtSize (meaning sizes [] i))) n C r n' ->
    runs (Evaluate env sizes (IndexApp V i)) n C r n'
| runs_box env sizes s V v inputs k D outputs k' n :
    value_of env sizes V = Some v -> labelled (layout sizes [] s) 0 = (inputs, k) ->
    runs (Call v [Forcing; Calling inputs]) k D outputs k' ->
    runs (Evaluate env sizes (Box s V)) n [] (VCircuit inputs D outputs) n

| runs_abs env sizes x M w n C r n' :
    runs (Evaluate ((x, w) :: env) sizes M) n C r n' -> runs (Use (VAbs env sizes x M) (Calling w)) n C r n'
| runs_lift env sizes M n C r n' :
    runs (Evaluate env sizes M) n C r n' -> runs (Use (VLift env sizes M) Forcing) n C r n'
| runs_index_abs env sizes M k n C r n' :
    runs (Evaluate env (sizes ++ [k]) M) n C r n' -> runs (Use (VIndexAbs env sizes M) (AtSize k)) n C r n'
| runs_rec env sizes f M n :
    runs (Use (VRec env sizes f M) Forcing) n [] (VIndexAbs ((f, VRec env sizes f M) :: env) sizes M) n
| runs_fold_end env sizes V i w n :
    runs (Use (VFold env sizes V i w) (Calling VNil)) n [] w n
| runs_fold_step env sizes V i w head tail step n C w' n' D r n'' :
    value_of env (sizes ++ [i]) V = Some step -> runs (Call step [Forcing; Calling (tuple [w; head])]) n C w' n' ->
    runs (Use (VFold env sizes V (S i) w') (Calling tail)) n' D r n'' ->
    runs (Use (VFold env sizes V i w) (Calling (VCons head tail))) n (C ++ D) r n''
| runs_append inputs D outputs given n :
    same_shape inputs given = true ->
    runs (Use (VCircuit inputs D outputs) (OnWires given)) n
      (map (rename_operation (renaming inputs given n)) D) (rename (renaming inputs given n) outputs)
      (n + label_above (wires_in D))

| runs_call_end v n : runs (Call v []) n [] v n
| runs_call_step v u uses n C w n' D r n'' :
    runs (Use v u) n C w n' -> runs (Call w uses) n' D r n'' -> runs (Call v (u :: uses)) n (C ++ D) r n''.

(** * What it is to have a type

    Only an argument that is a function or a circuit needs more of this than its first lines. *)

(** A type at given sizes. A function or an abstraction has [captured] wires that the metric counts;
    an abstraction with [None] holds no wire at all. *)
Inductive type :=
| Unit | Nat | Wire (k : kind) (depth : nat) | Pair (A rest : type) | List (length : nat) (element : nat -> type)
| Bang (effect : nat) (A : type)
| Arrow (A B : type) (effect captured : nat)
| ForAll (captured : option nat) (allowed : nat -> Prop) (effect : nat -> nat) (A : nat -> type)
| Circ (effect : nat) (T U : type).

Definition Tensor (parts : list type) : type := fold_right Pair Unit parts.

(** The wires that a value holds, each with a bound on its depth. *)
Definition held := list (wire * nat).
Definition count (m : metric) (Q : held) : nat := wire_count m (map fst Q).
Definition no_deeper (depths : wire -> nat) (Q : held) : Prop := forall w d, In (w, d) Q -> depths w <= d.
Definition all_below (n : N) (Q : held) : Prop := forall w, In w (map fst Q) -> (label w < n)%N.

(** [C] takes just the wires [Q], uses each wire once, gives just [L], and has a size within [bound]. *)
Definition builds (m : metric) (Q : held) (C : list operation) (L : held) (bound : nat) : Prop :=
  typed (map fst Q) C (map fst L) /\
  forall depths, no_deeper depths Q ->
    size m depths (map fst Q) C <= bound /\ no_deeper (fold_left (after m) C depths) L.

(** On the wires [Q], beside any [idle] ones, the task ends, within its effect and with such a result. *)
Definition computes (m : metric) (t : task) (Q : held) (effect : nat) (result : value -> held -> Prop) : Prop :=
  forall idle n, NoDup (map fst (Q ++ idle)) -> all_below n (Q ++ idle) ->
  exists C v L n', runs t n C v n' /\ result v L /\ all_below n' (L ++ idle) /\
    builds m (Q ++ idle) C (L ++ idle) (effect + count m idle).

Fixpoint list_of (element : nat -> value -> held -> Prop) (n : nat) (v : value) (Q : held) : Prop :=
  match n with
  | 0 => v = VNil /\ Q = []
  | S k => exists head tail Q1 Q2, v = VCons head tail /\ Q = Q1 ++ Q2 /\ list_of element k tail Q1 /\ element k head Q2
  end.

(** The paper's realization: [v], which holds the wires [Q], has the type [A]. *)
Fixpoint realizes (m : metric) (A : type) (v : value) (Q : held) : Prop :=
  match A with
  | Unit => v = VUnit /\ Q = []
  | Nat => (exists n, v = VNat n) /\ Q = []
  | Wire k bound => exists w d, v = VWire w /\ Q = [(w, d)] /\ kind_of w = k /\ d <= bound
  | Pair A B => exists a b Q1 Q2, v = VPair a b /\ Q = Q1 ++ Q2 /\ realizes m A a Q1 /\ realizes m B b Q2
  | List n element => list_of (fun k => realizes m (element k)) n v Q
  | Bang effect A => Q = [] /\ computes m (Use v Forcing) [] effect (realizes m A)
  | Arrow A B effect captured =>
      count m Q = captured /\
      forall w L, realizes m A w L -> computes m (Use v (Calling w)) (Q ++ L) effect (realizes m B)
  | ForAll captured allowed effect A =>
      match captured with Some c => count m Q = c | None => Q = [] end /\
      forall n, allowed n -> computes m (Use v (AtSize n)) Q (effect n) (realizes m (A n))
  | Circ effect T U =>
      Q = [] /\ exists inputs C outputs, v = VCircuit inputs C outputs /\
      forall given L, realizes m T given L ->
        same_shape inputs given = true /\
        exists K, realizes m U outputs K /\ builds m (combine (wires inputs) (map snd L)) C K effect
  end.

(** * What a theorem says *)

Inductive stage := Forced | Size (n : nat) | Argument (A : type) | Wires (T : type).

(** One use for each stage, with arguments of their types, which together hold the wires [Q]. *)
Inductive arguments (m : metric) : list stage -> list use -> held -> Prop :=
| no_arguments : arguments m [] [] []
| forced stages uses Q : arguments m stages uses Q -> arguments m (Forced :: stages) (Forcing :: uses) Q
| sized n stages uses Q : arguments m stages uses Q -> arguments m (Size n :: stages) (AtSize n :: uses) Q
| called A v L stages uses Q :
    realizes m A v L -> arguments m stages uses Q -> arguments m (Argument A :: stages) (Calling v :: uses) (L ++ Q)
| applied T v L stages uses Q :
    realizes m T v L -> arguments m stages uses Q -> arguments m (Wires T :: stages) (OnWires v :: uses) (L ++ Q).

(** Total correctness. On all arguments of their types that share no wire, the call of the closed
    [program] ends, with a result of its type. Its circuit uses each wire once, and is within [bound]. *)
Definition whole_call (m : metric) (program : term) (stages : list stage) (result : type) (bound : nat) : Prop :=
  forall uses Q n, arguments m stages uses Q -> NoDup (map fst Q) -> all_below n Q ->
  exists f C v L n',
    value_of [] [] program = Some f /\ runs (Call f uses) n C v n' /\
    realizes m result v L /\ builds m Q C L bound.
