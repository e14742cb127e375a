(** The update is monotone in the messages and in the channel values. Both bounds on the threshold rest on that. *)

From Coq Require Import List QArith Rbase Rbasic_fun Lra.
From Threshold Require Import Model.
Local Open Scope R_scope.

(** What the proofs need of a model. The checker asks for more. *)
Record regular (m : model) : Prop := {
  scale_positive : 0 < Q2R (scale m);
  offset_nonnegative : 0 <= Q2R (offset m);
  source_is_node : forall j, In j (messages m) -> In (source m j) (nodes m)
}.

Definition below (indices : list nat) (x y : nat -> R) : Prop := forall i, In i indices -> x i <= y i.

Definition strictly_below (indices : list nat) (x y : nat -> R) : Prop := forall i, In i indices -> x i < y i.

(** * The response to a drive *)

(** The five linear pieces of [respond], after which every fact about it is linear arithmetic. *)
Lemma respond_pieces beta u : 0 <= beta ->
  let y := respond beta u in
  (u + beta <= -1 /\ y = -1) \/ (-1 <= u + beta <= 0 /\ y = u + beta) \/ (- beta <= u <= beta /\ y = 0) \/
  (0 <= u - beta <= 1 /\ y = u - beta) \/ (1 <= u - beta /\ y = 1).
Proof.
  intros Hbeta. unfold respond, sign.
  destruct (Rlt_dec u 0); [rewrite Rabs_left by lra | rewrite Rabs_right by lra];
    unfold Rmax; destruct (Rle_dec _ 0); unfold clamp, Rmin; destruct (Rle_dec _ 1);
    unfold Rmax; destruct (Rle_dec (-1) _); lra.
Qed.

Section Respond.
  Variable beta : R.
  Hypothesis Hbeta : 0 <= beta.

  Lemma respond_range u : -1 <= respond beta u <= 1.
  Proof. pose proof (respond_pieces beta u Hbeta). simpl in *. lra. Qed.

  Lemma respond_monotone u w : u <= w -> respond beta u <= respond beta w.
  Proof. pose proof (respond_pieces beta u Hbeta). pose proof (respond_pieces beta w Hbeta). simpl in *. lra. Qed.

  Lemma respond_unsaturated u : u - beta < 1 -> respond beta u < 1.
  Proof. pose proof (respond_pieces beta u Hbeta). simpl in *. lra. Qed.

  Lemma respond_lifts_negative x u : x < 0 -> x < u + beta -> x < respond beta u.
  Proof. pose proof (respond_pieces beta u Hbeta). simpl in *. lra. Qed.

  Lemma respond_lifts x u : x < 1 -> x < u - beta -> x < respond beta u.
  Proof. pose proof (respond_pieces beta u Hbeta). simpl in *. lra. Qed.
End Respond.

(** * Drives and beliefs *)

Lemma sum_monotone all indices x y : below all x y -> incl indices all -> sum x indices <= sum y indices.
Proof.
  intros Hxy. induction indices as [| i rest IH]; simpl; intros Hincl; [lra |].
  apply incl_cons_inv in Hincl as [Hi Hrest]. apply Rplus_le_compat; auto.
Qed.

Lemma incoming_are_messages m v : incl (incoming m v) (messages m).
Proof. apply incl_filter. Qed.

Lemma inputs_are_messages m j : incl (inputs m j) (messages m).
Proof. eapply incl_tran; [apply incl_filter | apply incoming_are_messages]. Qed.

Section Monotone.
  Variables (m : model) (llr llr' x x' : nat -> R).
  Hypothesis Hm : regular m.
  Hypothesis Hx : below (messages m) x x'.

  Lemma drive_monotone j : llr (source m j) <= llr' (source m j) -> drive m llr x j <= drive m llr' x' j.
  Proof.
    intros Hllr. pose proof (sum_monotone _ _ _ _ Hx (inputs_are_messages m j)).
    apply Rmult_le_compat_l; [apply Rlt_le, Hm | lra].
  Qed.

  Lemma drive_increases j : llr (source m j) < llr' (source m j) -> drive m llr x j < drive m llr' x' j.
  Proof.
    intros Hllr. pose proof (sum_monotone _ _ _ _ Hx (inputs_are_messages m j)).
    apply Rmult_lt_compat_l; [apply Hm | lra].
  Qed.

  Lemma update_monotone j : llr (source m j) <= llr' (source m j) -> update m llr x j <= update m llr' x' j.
  Proof. intros Hllr. apply respond_monotone; [apply Hm | apply drive_monotone, Hllr]. Qed.

  Lemma belief_increases v : llr v < llr' v -> belief m llr x v < belief m llr' x' v.
  Proof. pose proof (sum_monotone _ _ _ _ Hx (incoming_are_messages m v)). unfold belief. lra. Qed.
End Monotone.

Lemma update_range m llr x j : regular m -> -1 <= update m llr x j <= 1.
Proof. intros Hm. apply respond_range, Hm. Qed.
