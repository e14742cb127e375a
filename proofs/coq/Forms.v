(** Drives and beliefs as affine forms over Q, which can be run, and the proof that they compute those of Model.v.

    The definitions of Model.v search the edge list at every use, and count in unary. Here the search is done once for
    each certificate, and a vector of messages is a binary tree. *)

From Coq Require Import List QArith Qreals Rbase Lra FMapPositive.
From Threshold Require Import Model.
Local Open Scope Q_scope.

(** * Vectors *)

Definition key : nat -> positive := Pos.of_succ_nat.
Definition vector : Type := PositiveMap.t Q.

Fixpoint store (first : positive) (values : list Q) : vector :=
  match values with
  | nil => PositiveMap.empty Q
  | value :: rest => PositiveMap.add first value (store (Pos.succ first) rest)
  end.

Definition vector_of (values : list Q) : vector := store (key 0) values.
Definition get (x : vector) (k : positive) : Q := match PositiveMap.find k x with Some value => value | None => 0 end.

(** The state of the model that a vector stands for. *)
Definition state (x : vector) (j : nat) : R := Q2R (get x (key j)).

Lemma key_eqb i j : (key i =? key j)%positive = (i =? j)%nat.
Proof.
  destruct (Nat.eqb_spec i j) as [-> | Hij]; [apply Pos.eqb_refl |].
  apply Pos.eqb_neq. intros H. apply Hij, SuccNat2Pos.inj, H.
Qed.

(** * Forms *)

Record form := Form { terms : list positive; constant : Q }.

Definition value (f : form) (x : vector) : Q := fold_right (fun k rest => get x k + rest) 0 (terms f) + constant f.

(** Each message with the node that it enters. *)
Definition arrivals (m : model) : list (positive * positive) :=
  let all := sources m in map (fun i => (key i, key (nth (reverse i) all O))) (messages m).

Definition belief_form (m : model) (tau : Q) (arriving : list (positive * positive)) (v : nat) : form :=
  let node := key v in
  let entering := map fst (filter (fun arrival => (snd arrival =? node)%positive) arriving) in
  Form entering (inject_Z (nth v (degrees m) 0%Z - Z.of_nat (length entering)) + tau).

Definition without (k : positive) (f : form) : form :=
  Form (filter (fun i => negb (i =? k)%positive) (terms f)) (constant f).

(** A message's key, and its drive before scaling: the belief of its source, less the message that returns. *)
Definition wire (m : model) (tau : Q) (arriving : list (positive * positive)) (j : nat) : positive * form :=
  (key j, without (key (reverse j)) (belief_form m tau arriving (source m j))).

(** * They compute the model *)

Lemma filter_map {A B} (f : A -> B) test l : filter test (map f l) = map f (filter (fun a => test (f a)) l).
Proof. induction l as [| a l IH]; simpl; [| destruct (test (f a)); simpl; rewrite IH]; reflexivity. Qed.

Lemma Q2R_integer n : Q2R (inject_Z n) = IZR n.
Proof. unfold Q2R. simpl. field. Qed.

Lemma value_correct indices c x : Q2R (value (Form (map key indices) c) x) = (sum (state x) indices + Q2R c)%R.
Proof.
  unfold value. rewrite Q2R_plus. f_equal. simpl.
  induction indices as [| i rest IH]; simpl; [apply (Q2R_integer 0) | now rewrite Q2R_plus, IH].
Qed.

Lemma belief_form_shape m tau v :
  belief_form m tau (arrivals m) v = Form (map key (incoming m v)) (inject_Z (unsatisfied m v) + tau).
Proof.
  unfold belief_form, arrivals. rewrite filter_map, map_map, map_length. cbn [fst snd].
  rewrite (filter_ext _ (fun i => (target m i =? v)%nat)) by (intros i; apply key_eqb). reflexivity.
Qed.

Lemma belief_correct m tau x v :
  Q2R (value (belief_form m tau (arrivals m) v) x) = belief m (common (Q2R tau)) (state x) v.
Proof. rewrite belief_form_shape, value_correct, Q2R_plus, Q2R_integer. unfold belief, common. ring. Qed.

Lemma drive_correct m tau x j :
  Q2R (scale m * value (snd (wire m tau (arrivals m) j)) x) = drive m (common (Q2R tau)) (state x) j.
Proof.
  unfold wire, without. rewrite belief_form_shape. cbn [snd terms constant]. rewrite filter_map.
  rewrite (filter_ext _ (fun i => negb (i =? reverse j)%nat)) by (intros i; now rewrite key_eqb).
  rewrite Q2R_mult, value_correct, Q2R_plus, Q2R_integer. unfold drive, inputs, common. ring.
Qed.
