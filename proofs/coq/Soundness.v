(** The main theorems. Their conclusions speak only of Model.v, so the checker need not be audited. *)

From Coq Require Import List QArith Rbase Lra.
From Threshold Require Import Model NotLower NotHigher Checker Reflection.
Local Open Scope R_scope.

Section Accepted.
  Variables (m : model) (c : claim) (tau : Q) (x : list Q) (points : list (list Q)).
  Hypothesis accepted : check (Certificate m c tau x points) = true.

  (** If the channel value of every node exceeds tau, no equilibrium is bad. *)
  Theorem safe_above (llr : nat -> R) :
    (forall v, In v (nodes m) -> Q2R tau < llr v) -> ~ has_bad_equilibrium m c llr.
  Proof.
    unfold check in accepted. rewrite !andb_true_iff in accepted. destruct accepted as [[[[Hm _] _] _] Hascent].
    apply ascent_sound in Hascent as (summit & Hreached & Hsummit).
    exact (not_higher _ _ _ _ llr (well_formed_regular _ Hm) Hreached Hsummit).
  Qed.

  (** If the channel value of every node is less than tau, some equilibrium is bad. *)
  Theorem unsafe_below (llr : nat -> R) :
    (forall v, In v (nodes m) -> llr v < Q2R tau) -> has_bad_equilibrium m c llr.
  Proof.
    unfold check in accepted. rewrite !andb_true_iff in accepted. destruct accepted as [[[[Hm _] Hx] Hcritical] _].
    apply well_formed_regular in Hm.
    exact (not_lower _ _ _ _ llr Hm (equilibrium_sound _ _ _ Hm Hx) (critical_sound _ _ _ _ Hcritical)).
  Qed.

  (** So tau is the supremum of the common channel values that have a bad equilibrium, attained or not. *)
  Theorem check_sound : is_threshold m c tau.
  Proof.
    split.
    - intros lambda Hbad. apply Rnot_lt_le. intros Habove. now apply (safe_above (common lambda)).
    - intros bound Hbound. apply Rnot_lt_le. intros Hbelow.
      enough ((bound + Q2R tau) / 2 <= bound) by lra.
      apply Hbound, unsafe_below. intros v _. unfold common. lra.
  Qed.
End Accepted.
