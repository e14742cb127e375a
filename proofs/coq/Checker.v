(** The checker of certificates, over Q. Its rules are those of verifier/certificates/checker.py. *)

From Coq Require Import List QArith.
From Threshold Require Import Model Forms.
Local Open Scope Q_scope.

Record certificate := Certificate {
  subject : model;
  claimed : claim;
  threshold : Q;
  equilibrium : list Q;
  ascent : list (list Q)
}.

Local Infix "<=?" := Qle_bool : Q_scope.
Local Infix "=?" := Qeq_bool : Q_scope.

Definition is_well_formed (m : model) : bool :=
  let count := length (degrees m) in
  let arriving := arrivals m in
  negb (scale m <=? 0) && (0 <=? offset m) && (0 <? length (edges m))%nat
  && forallb (fun '(u, v) => (u <? count) && (v <? count) && negb (u =? v))%nat (edges m)
  && forallb (fun v => 0 <=? constant (belief_form m 0 arriving v)) (nodes m).

Definition respond_Q (beta u : Q) : Q :=
  if 0 <=? u - beta then (if 1 <=? u - beta then 1 else u - beta)
  else if u + beta <=? 0 then (if u + beta <=? -1 then -1 else u + beta)
  else 0.

Section Rules.
  Variables (alpha beta : Q) (wires : list (positive * form)) (beliefs : list form).

  (** ** Not lower: a fixed point of the update that is bad, or on the edge of it *)

  Definition check_equilibrium (x : vector) : bool :=
    forallb (fun w => get x (fst w) =? respond_Q beta (alpha * value (snd w) x)) wires.

  Definition check_critical (c : claim) (x : vector) : bool :=
    match c with
    | Saturation => existsb (fun w => alpha * value (snd w) x - beta <=? 1) wires
    | Decision => existsb (fun f => value f x <=? 0) beliefs
    end.

  (** ** Not higher: an ascent from all -1 to a state that is not bad at any higher channel value *)

  Definition check_constant (level : Q) (x : vector) : bool := forallb (fun w => get x (fst w) =? level) wires.

  Definition check_supported (goal : Q) (x : vector) (w : positive * form) : bool :=
    get x (fst w) <=? alpha * value (snd w) x + (if goal <=? 0 then beta else - beta).

  Definition check_move (p q : vector) (w : positive * form) : bool :=
    let start := get p (fst w) in
    let goal := get q (fst w) in
    (goal <=? 1) &&
    match start ?= goal with
    | Eq => true
    | Lt => check_supported goal p w && check_supported goal q w
    | Gt => false
    end.

  Definition check_summit (c : claim) (x : vector) : bool :=
    match c with
    | Saturation => check_constant 1 x
    | Decision => forallb (fun f => 0 <=? value f x) beliefs
    end.

  Fixpoint check_climb (c : claim) (p : vector) (rest : list (list Q)) : bool :=
    match rest with
    | nil => check_summit c p
    | next :: rest => let q := vector_of next in if forallb (check_move p q) wires then check_climb c q rest else false
    end.

  Definition check_ascent (c : claim) (points : list (list Q)) : bool :=
    match points with
    | nil => false
    | first :: rest => let p := vector_of first in check_constant (-1) p && check_climb c p rest
    end.
End Rules.

Definition wires_of (m : model) (tau : Q) : list (positive * form) := map (wire m tau (arrivals m)) (messages m).
Definition beliefs_of (m : model) (tau : Q) : list form := map (belief_form m tau (arrivals m)) (nodes m).

Definition check (proof : certificate) : bool :=
  let m := subject proof in
  let wires := wires_of m (threshold proof) in
  let beliefs := beliefs_of m (threshold proof) in
  let x := vector_of (equilibrium proof) in
  is_well_formed m
  && forallb (fun point => length point =? length wires)%nat (equilibrium proof :: ascent proof)
  && check_equilibrium (scale m) (offset m) wires x
  && check_critical (scale m) (offset m) wires beliefs (claimed proof) x
  && check_ascent (scale m) (offset m) wires beliefs (claimed proof) (ascent proof).
