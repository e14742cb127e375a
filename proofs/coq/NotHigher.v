(** An ascent at tau lies under every equilibrium at channel values above tau, so none of those is bad.

    Suppose a step from p to q starts under the equilibrium z and does not end under it. At the last point of the
    segment that is under z, some rising message j touches z. The step's inequality is linear, so it holds there too.
    The drive of j at z is strictly greater than at that point, so the update lifts z j: a contradiction. *)

From Coq Require Import List QArith Rbase Lra.
From Threshold Require Import Model Monotone.
Local Open Scope R_scope.

(** At the state x, the drive of message j can carry it on its way to [goal]. *)
Definition supported (m : model) (llr : nat -> R) (goal : R) (x : nat -> R) (j : nat) : Prop :=
  x j <= drive m llr x j + (if Rle_dec goal 0 then Q2R (offset m) else - Q2R (offset m)).

Definition is_step (m : model) (llr p q : nat -> R) : Prop :=
  forall j, In j (messages m) ->
    p j <= q j <= 1 /\ (p j < q j -> supported m llr (q j) p j /\ supported m llr (q j) q j).

Inductive is_reached (m : model) (llr : nat -> R) : (nat -> R) -> Prop :=
| reached_start p : (forall j, In j (messages m) -> p j = -1) -> is_reached m llr p
| reached_step p q : is_reached m llr p -> is_step m llr p q -> is_reached m llr q.

Definition is_summit (m : model) (c : claim) (llr x : nat -> R) : Prop :=
  match c with
  | Saturation => forall j, In j (messages m) -> x j = 1
  | Decision => forall v, In v (nodes m) -> 0 <= belief m llr x v
  end.

(** * The segment from p to q *)

Definition between (p q : nat -> R) (t : R) (j : nat) : R := (1 - t) * p j + t * q j.

Lemma sum_between p q t indices : sum (between p q t) indices = (1 - t) * sum p indices + t * sum q indices.
Proof. induction indices as [| i rest IH]; simpl; [| rewrite IH; unfold between]; ring. Qed.

Lemma supported_between m llr goal p q t j : 0 <= t <= 1 ->
  supported m llr goal p j -> supported m llr goal q j -> supported m llr goal (between p q t) j.
Proof.
  unfold supported. intros Ht Hp Hq.
  replace (drive m llr (between p q t) j) with ((1 - t) * drive m llr p j + t * drive m llr q j)
    by (unfold drive; rewrite sum_between; ring).
  unfold between. nra.
Qed.

(** Either the whole segment is under z, or a rising message touches z at the last point that is. *)
Lemma first_contact p q z indices : below indices p q -> below indices p z ->
  exists t, 0 <= t <= 1 /\ below indices (between p q t) z /\
            (t = 1 \/ exists j, In j indices /\ between p q t j = z j /\ z j < q j).
Proof.
  induction indices as [| k rest IH]; intros Hpq Hpz.
  { exists 1. split; [lra |]. split; [intros i [] | now left]. }
  destruct IH as (t & Ht & Hunder & Hcontact); [intros i Hi; auto using in_cons .. |].
  destruct (Rle_lt_dec (between p q t k) (z k)) as [Hk | Hk].
  - exists t. split; [exact Ht |]. split; [intros i [<- | Hi]; auto |].
    destruct Hcontact as [-> | (j & Hj & Htouch)]; [now left | right; exists j; split; [now right | exact Htouch]].
  - pose proof (Hpq k (in_eq _ _)) as Hrise. pose proof (Hpz k (in_eq _ _)) as Hstart.
    assert (Hq : z k < q k) by (unfold between in Hk; nra).
    set (s := (z k - p k) / (q k - p k)).
    assert (Htouch : between p q s k = z k) by (unfold between, s; field; lra).
    assert (Hs : 0 <= s <= t) by (clearbody s; unfold between in *; split; nra).
    exists s. split; [lra |]. split; [| right; exists k; simpl; auto].
    intros i [<- | Hi]; [lra |].
    pose proof (Hunder i Hi) as Hi_under. pose proof (Hpq i (in_cons _ _ _ Hi)) as Hi_rise.
    clearbody s. clear - Hs Hi_under Hi_rise. unfold between in *. nra.
Qed.

(** * The ascent stays under every equilibrium *)

Section Above.
  Variables (m : model) (tau llr z : nat -> R).
  Hypothesis Hm : regular m.
  Hypothesis Hllr : strictly_below (nodes m) tau llr.
  Hypothesis Hz : is_equilibrium m llr z.

  Lemma step_stays_under p q : is_step m tau p q -> below (messages m) p z -> below (messages m) q z.
  Proof.
    intros Hstep Hpz.
    destruct (first_contact p q z (messages m)) as (t & Ht & Hunder & [-> | (j & Hj & Htouch & Hshort)]);
      [intros i Hi; apply Hstep, Hi | exact Hpz | |].
    - intros j Hj. specialize (Hunder j Hj). unfold between in Hunder. lra.
    - exfalso. destruct (Hstep j Hj) as [Hrange Hsupport]. specialize (Hpz j Hj).
      destruct Hsupport as [Hp Hq]; [lra |].
      pose proof (supported_between _ _ _ _ _ t _ Ht Hp Hq) as Hcontact.
      assert (Hdrive : drive m tau (between p q t) j < drive m llr z j)
        by (apply drive_increases; [exact Hm | exact Hunder | apply Hllr, Hm, Hj]).
      enough (z j < update m llr z j) by (pose proof (Hz j Hj); lra).
      unfold supported in Hcontact.
      destruct (Rle_dec (q j) 0); [apply respond_lifts_negative | apply respond_lifts]; try apply Hm; lra.
  Qed.

  Lemma reached_stays_under x : is_reached m tau x -> below (messages m) x z.
  Proof.
    induction 1 as [p Hp | p q _ IH Hstep]; [| exact (step_stays_under p q Hstep IH)].
    intros j Hj. rewrite (Hp j Hj), (Hz j Hj). apply update_range, Hm.
  Qed.
End Above.

Theorem not_higher m c tau x llr :
  regular m -> is_reached m tau x -> is_summit m c tau x ->
  strictly_below (nodes m) tau llr -> ~ has_bad_equilibrium m c llr.
Proof.
  intros Hm Hx Hsummit Hllr (z & Hz & Hbad).
  pose proof (reached_stays_under m tau llr z Hm Hllr Hz x Hx) as Hunder. destruct c.
  - destruct Hbad as (j & Hj & Hlow). specialize (Hsummit j Hj). specialize (Hunder j Hj). lra.
  - destruct Hbad as (v & Hv & Hlow). specialize (Hsummit v Hv).
    pose proof (belief_increases m tau llr x z Hunder v (Hllr v Hv)). lra.
Qed.
