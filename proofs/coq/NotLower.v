(** A critical equilibrium at tau gives a bad equilibrium at all channel values below tau.

    The critical point need not be bad: it may be all ones, and then it stops being an equilibrium just below tau. So
    the bad equilibrium has to be constructed. The argument is Knaster and Tarski's, as the reals are complete. *)

From Coq Require Import List QArith Rbase Lra.
From Threshold Require Import Model Monotone.
Local Open Scope R_scope.

Section FixedPoint.
  Variables (m : model) (llr ceiling : nat -> R).
  Hypothesis Hm : regular m.
  Hypothesis Hceiling : below (messages m) (update m llr ceiling) ceiling.

  (** The states under the ceiling that the update does not lower. Their supremum is an equilibrium. *)
  Let rising (y : nat -> R) : Prop := below (messages m) y ceiling /\ forall j, y j <= update m llr y j.
  Let values (j : nat) (value : R) : Prop := exists y, rising y /\ value = y j.

  Let monotone y z j : below (messages m) y z -> update m llr y j <= update m llr z j.
  Proof. intros Hyz. apply update_monotone; [exact Hm | exact Hyz | apply Rle_refl]. Qed.

  Let supremum j : { top | is_lub (values j) top }.
  Proof.
    apply completeness.
    - exists 1. intros value (y & [_ Hy] & ->). eapply Rle_trans; [apply Hy | apply update_range, Hm].
    - exists (-1), (fun _ => -1). repeat split.
      + intros i Hi. eapply Rle_trans; [| apply Hceiling, Hi]. apply update_range, Hm.
      + intros i. apply update_range, Hm.
  Qed.

  Lemma equilibrium_under : exists z, is_equilibrium m llr z /\ below (messages m) z ceiling.
  Proof.
    set (z j := proj1_sig (supremum j)).
    assert (Hz : forall j, is_lub (values j) (z j)) by (intros j; apply (proj2_sig (supremum j))).
    assert (Hgreatest : forall y, rising y -> forall j, y j <= z j) by (intros y Hy j; apply Hz; now exists y).
    assert (Hunder : below (messages m) z ceiling).
    { intros j Hj. apply Hz. intros value (y & [Hy _] & ->). apply Hy, Hj. }
    assert (Hrises : forall j, z j <= update m llr z j).
    { intros j. apply Hz. intros value (y & Hy & ->).
      eapply Rle_trans; [apply Hy |]. apply monotone. intros i _. apply Hgreatest, Hy. }
    assert (Himage : rising (update m llr z)).
    { split.
      - intros j Hj. eapply Rle_trans; [apply monotone, Hunder | apply Hceiling, Hj].
      - intros j. apply monotone. intros i _. apply Hrises. }
    exists z. split; [| exact Hunder].
    intros j _. apply Rle_antisym; [apply Hrises | apply Hgreatest, Himage].
  Qed.
End FixedPoint.

(** Bad already, or bad as soon as the channel values fall. *)
Definition is_critical (m : model) (c : claim) (llr x : nat -> R) : Prop :=
  match c with
  | Saturation => exists j, In j (messages m) /\ drive m llr x j - Q2R (offset m) <= 1
  | Decision => exists v, In v (nodes m) /\ belief m llr x v <= 0
  end.

Theorem not_lower m c tau x llr :
  regular m -> is_equilibrium m tau x -> is_critical m c tau x ->
  strictly_below (nodes m) llr tau -> has_bad_equilibrium m c llr.
Proof.
  intros Hm Hx Hcritical Hllr.
  destruct (equilibrium_under m llr x Hm) as (z & Hz & Hzx).
  { intros j Hj. rewrite (Hx j Hj). apply update_monotone; [exact Hm | intros i _; apply Rle_refl |].
    apply Rlt_le, Hllr, Hm, Hj. }
  exists z. split; [exact Hz |]. destruct c.
  - destruct Hcritical as (j & Hj & Hdrive). exists j. split; [exact Hj |].
    rewrite (Hz j Hj). apply respond_unsaturated; [apply Hm |].
    enough (drive m llr z j < drive m tau x j) by lra.
    apply drive_increases; [exact Hm | exact Hzx | apply Hllr, Hm, Hj].
  - destruct Hcritical as (v & Hv & Hbelief). exists v. split; [exact Hv |].
    enough (belief m llr z v < belief m tau x v) by lra.
    apply belief_increases; [exact Hzx | apply Hllr, Hv].
Qed.
