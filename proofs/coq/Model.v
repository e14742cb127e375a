(** The model of an elementary set under min-sum, and what it means to be its threshold.

    This file holds definitions only. The theorems of Soundness.v are stated in its terms, so it is the one to audit.
    It extends the model of Tomasoni, Bellini and Ferrari (arXiv:1401.8168) to any column weights, scale and offset.
    All values are in units of the largest check-to-variable message, and the rest of the graph is assumed converged. *)

From Coq Require Import List QArith Rbase Rbasic_fun.
Import ListNotations.

(** Nodes are variable nodes, numbered from 0, and [degrees] has the column weight of each. An edge is a check that
    touches the set twice. An edge may be listed several times, and a node may have none. *)
Record model := Model { edges : list (nat * nat); degrees : list Z; scale : Q; offset : Q }.

Inductive claim := Saturation | Decision.

(** * The graph *)

Section Graph.
  Local Open Scope nat_scope.
  Variable m : model.

  Definition nodes : list nat := seq 0 (length (degrees m)).
  Definition messages : list nat := seq 0 (2 * length (edges m)).

  (** Edge k = (u, v) carries message 2k from u to v and message 2k + 1 from v to u. *)
  Definition sources : list nat := flat_map (fun '(u, v) => [u; v]) (edges m).
  Definition source (j : nat) : nat := nth j sources 0.
  Definition reverse (j : nat) : nat := if Nat.even j then j + 1 else j - 1.
  Definition target (j : nat) : nat := source (reverse j).

  Definition incoming (v : nat) : list nat := filter (fun i => target i =? v) messages.

  (** What message j is computed from: all that enters its source, except along its own edge. *)
  Definition inputs (j : nat) : list nat := filter (fun i => negb (i =? reverse j)) (incoming (source j)).

  (** The checks of node v that touch the set once. Each brings +1 from outside. *)
  Definition unsatisfied (v : nat) : Z := (nth v (degrees m) 0 - Z.of_nat (length (incoming v)))%Z.
End Graph.

(** * The decoder

    [x j] is the value of message j and [llr v] is the channel value of node v. Both are real numbers. *)

Local Open Scope R_scope.

Definition sum (x : nat -> R) (indices : list nat) : R := fold_right (fun i rest => x i + rest) 0 indices.
Definition sign (u : R) : R := if Rlt_dec u 0 then -1 else 1.
Definition clamp (y : R) : R := Rmax (-1) (Rmin y 1).
Definition respond (beta u : R) : R := clamp (sign u * Rmax (Rabs u - beta) 0).

Definition drive (m : model) (llr x : nat -> R) (j : nat) : R :=
  Q2R (scale m) * (sum x (inputs m j) + IZR (unsatisfied m (source m j)) + llr (source m j)).

Definition update (m : model) (llr x : nat -> R) (j : nat) : R := respond (Q2R (offset m)) (drive m llr x j).

Definition belief (m : model) (llr x : nat -> R) (v : nat) : R :=
  sum x (incoming m v) + IZR (unsatisfied m v) + llr v.

(** * The threshold *)

Definition is_equilibrium (m : model) (llr x : nat -> R) : Prop :=
  forall j, In j (messages m) -> x j = update m llr x j.

Definition is_bad (m : model) (c : claim) (llr x : nat -> R) : Prop :=
  match c with
  | Saturation => exists j, In j (messages m) /\ x j < 1
  | Decision => exists v, In v (nodes m) /\ belief m llr x v <= 0
  end.

Definition has_bad_equilibrium (m : model) (c : claim) (llr : nat -> R) : Prop :=
  exists x, is_equilibrium m llr x /\ is_bad m c llr x.

(** The same channel value at every node. *)
Definition common (lambda : R) : nat -> R := fun _ => lambda.

(** [is_lub] is the standard library's least upper bound of a set of real numbers. It need not belong to the set. *)
Definition is_threshold (m : model) (c : claim) (tau : Q) : Prop :=
  is_lub (fun lambda => has_bad_equilibrium m c (common lambda)) (Q2R tau).
