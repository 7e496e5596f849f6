(** Typing contexts. Each holds just what its term uses, in the order of the names. *)

From Coq Require Import Ascii.
From PQR Require Export Checker.Results Checker.Metrics.

Definition context := list (string * type_expr).

Definition only_parameters (G : context) : bool := forallb (fun '(_, A) => is_parameter A) G.

Definition lacks_level (level : nat) (G : context) : bool :=
  forallb (fun '(_, A) => only_in_type (fun l => negb (l =? level)) (fun _ => true) A) G.

Fixpoint insert (x : string) (A : type_expr) (G : context) : result context :=
  match G with
  | [] => Ok [(x, A)]
  | (y, B) :: rest =>
      match String.compare x y with
      | Lt => Ok ((x, A) :: G)
      | Eq =>
          require same_type A B because (x ++ " has one type");
          require is_parameter A because ("the linear " ++ x ++ " is used once only");
          Ok G
      | Gt => check rest <- insert x A rest; Ok ((y, B) :: rest)
      end
  end.

(** Φ, Γ1, Γ2: the two may share parameters only. *)
Fixpoint union (G G' : context) : result context :=
  match G with [] => Ok G' | (x, A) :: rest => check joined <- union rest G'; insert x A joined end.

Fixpoint union_of (Gs : list context) : result context :=
  match Gs with [] => Ok [] | G :: rest => check joined <- union_of rest; union G joined end.

Definition parameters_in (G : context) : context := filter (fun '(_, A) => is_parameter A) G.
Definition linear_in (G : context) : context := filter (fun '(_, A) => negb (is_parameter A)) G.

(** Φ, Γ, for two branches: each uses all of Γ. *)
Definition either (G G' : context) : result context :=
  check joined <- union (parameters_in G') G;
  require same_list (fun '(x, A) '(y, B) => String.eqb x y &&& same_type A B) (linear_in G) (linear_in G')
    because "both branches use the same linear variables";
  Ok joined.

(** Γ, given Γ, x : A. *)
Definition bind (G : context) (x : string) (A : type_expr) : result context :=
  let rest := filter (fun '(y, _) => negb (String.eqb y x)) G in
  match filter (fun '(y, _) => String.eqb y x) G with
  | [] => require is_parameter A because ("the linear " ++ x ++ " is used"); Ok rest
  | [(_, B)] => require same_type A B because (x ++ " is used at the type of its binder"); Ok rest
  | _ => Refused "a context has each name once"
  end.

Fixpoint bind_each (G : context) (binders : context) : result context :=
  match binders with [] => Ok G | (x, A) :: rest => check G <- bind G x A; bind_each G rest end.

(** * #Γ, which each version of the format spells in its own way *)

Inductive version := Version1 | Version2.

Fixpoint tally (i : index) (counts : list (index * N)) : list (index * N) :=
  match counts with
  | [] => [(i, 1%N)]
  | (j, n) :: rest => if same_index i j then (j, N.succ n) :: rest else (j, n) :: tally i rest
  end.

(** As in [2*n + m + 3]: equal counts together, and literals last. *)
Fixpoint collected (counts : list index) (seen : list (index * N)) (literal : N) : index :=
  match counts with
  | [] => sum_of (map (fun '(i, n) => times (Num n) i) seen ++ (if (literal =? 0)%N then [] else [Num literal]))
  | Num n :: rest => collected rest seen (literal + n)
  | i :: rest => collected rest (tally i seen) literal
  end.

Definition crc32 (name : string) : N :=
  let shift crc := if N.odd crc then N.lxor (N.div2 crc) 0xEDB88320 else N.div2 crc in
  let add crc byte := N.iter 8 shift (N.lxor crc (N_of_ascii byte)) in
  N.lxor (fold_left add (list_ascii_of_string name) 0xFFFFFFFF%N) 0xFFFFFFFF.

(** The position of the last of the largest ranks. *)
Fixpoint root_among (ranks : list N) : nat :=
  match ranks with
  | [] => 0
  | rank :: rest => if existsb (N.leb rank) rest then S (root_among rest) else 0
  end.

Fixpoint along_the_treap (fuel : nat) (counts : list (N * index)) : index :=
  let root := root_among (map fst counts) in
  match fuel, skipn root counts with
  | S fuel, (_, i) :: later => plus (plus (along_the_treap fuel (firstn root counts)) i) (along_the_treap fuel later)
  | _, _ => sum_of (map snd counts)
  end.

Definition wires_of (v : version) (m : metric) (G : context) : index :=
  match v with
  | Version1 => along_the_treap (length G) (map (fun '(x, A) => (crc32 x, count_of m A)) G)
  | Version2 => collected (map (fun '(_, A) => count_of m A) G) [] 0
  end.
