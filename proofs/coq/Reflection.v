(** Each test of the checker, run on rationals, establishes its premise of NotLower.v or NotHigher.v, about reals. *)

From Coq Require Import List QArith Qreals Rbase Lra Lia.
From Threshold Require Import Model Monotone NotLower NotHigher Forms Checker.
Local Open Scope R_scope.

Lemma Qle_bool_spec a b : BoolSpec (Q2R a <= Q2R b) (Q2R b < Q2R a) (Qle_bool a b).
Proof.
  destruct (Qle_bool a b) eqn:H; constructor.
  - apply Qle_Rle, Qle_bool_iff, H.
  - apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff, H. discriminate.
Qed.

Lemma Qle_bool_Rle a b : Qle_bool a b = true -> Q2R a <= Q2R b.
Proof. now destruct (Qle_bool_spec a b). Qed.

Lemma Qeq_bool_Req a b : Qeq_bool a b = true -> Q2R a = Q2R b.
Proof. intros H. apply Qeq_eqR, Qeq_bool_iff, H. Qed.

Lemma Q2R_literal n : Q2R (n # 1) = IZR n.
Proof. exact (Q2R_integer n). Qed.

Lemma respond_correct beta u : 0 <= Q2R beta -> Q2R (respond_Q beta u) = respond (Q2R beta) (Q2R u).
Proof.
  intros Hbeta. pose proof (respond_pieces _ (Q2R u) Hbeta) as Hpieces. cbv zeta in Hpieces. unfold respond_Q.
  repeat match goal with |- context [Qle_bool ?a ?b] => destruct (Qle_bool_spec a b) end;
    rewrite ?Q2R_minus, ?Q2R_plus, ?Q2R_literal in *; lra.
Qed.

Lemma well_formed_regular m : is_well_formed m = true -> regular m.
Proof.
  unfold is_well_formed. rewrite !andb_true_iff. intros [[[[Hscale Hoffset] _] Hedges] _]. split.
  - destruct (Qle_bool_spec (scale m) 0) as [| H]; [discriminate | now rewrite Q2R_literal in H].
  - apply Qle_bool_Rle in Hoffset. now rewrite Q2R_literal in Hoffset.
  - assert (Hcount : length (sources m) = (2 * length (edges m))%nat).
    { clear. unfold sources. induction (edges m) as [| [u v] rest IH]; simpl; lia. }
    intros j Hj. apply in_seq in Hj. apply in_seq.
    assert (Hsource : In (source m j) (sources m)) by (apply nth_In; lia).
    apply in_flat_map in Hsource as ([u v] & Hedge & Hend).
    apply (proj1 (forallb_forall _ _) Hedges) in Hedge. rewrite !andb_true_iff, !Nat.ltb_lt in Hedge.
    simpl in Hend. lia.
Qed.

Lemma forallb_map {A B} (f : A -> B) test l a : forallb test (map f l) = true -> In a l -> test (f a) = true.
Proof. rewrite forallb_forall. auto using in_map. Qed.

Lemma existsb_map {A B} (f : A -> B) test l : existsb test (map f l) = true -> exists a, In a l /\ test (f a) = true.
Proof. rewrite existsb_exists. intros (b & Hb & Htest). apply in_map_iff in Hb as (a & <- & Ha). now exists a. Qed.

Section Rules.
  Variables (m : model) (tau : Q).
  Local Notation alpha := (scale m).
  Local Notation beta := (offset m).
  Local Notation wires := (wires_of m tau).
  Local Notation beliefs := (beliefs_of m tau).
  Local Notation llr := (common (Q2R tau)).

  Lemma equilibrium_sound x :
    regular m -> check_equilibrium alpha beta wires x = true -> is_equilibrium m llr (state x).
  Proof.
    intros Hm H j Hj. apply (forallb_map _ _ _ _ H), Qeq_bool_Req in Hj.
    rewrite respond_correct, drive_correct in Hj by apply Hm. exact Hj.
  Qed.

  Lemma critical_sound c x : check_critical alpha beta wires beliefs c x = true -> is_critical m c llr (state x).
  Proof.
    destruct c; intros H; apply existsb_map in H as (i & Hi & H); apply Qle_bool_Rle in H; exists i.
    - now rewrite Q2R_minus, drive_correct, Q2R_literal in H.
    - now rewrite belief_correct, Q2R_literal in H.
  Qed.

  Lemma constant_sound n x : check_constant wires (n # 1) x = true -> forall j, In j (messages m) -> state x j = IZR n.
  Proof. intros H j Hj. rewrite <- Q2R_literal. apply Qeq_bool_Req, (forallb_map _ _ _ _ H Hj). Qed.

  Lemma supported_sound goal x j :
    check_supported alpha beta goal x (wire m tau (arrivals m) j) = true -> supported m llr (Q2R goal) (state x) j.
  Proof.
    intros H. apply Qle_bool_Rle in H. rewrite Q2R_plus, drive_correct in H.
    change (Q2R (get x _)) with (state x j) in H. unfold supported.
    destruct (Qle_bool_spec goal 0), (Rle_dec (Q2R goal) 0); rewrite ?Q2R_opp, ?Q2R_literal in *; lra.
  Qed.

  Lemma step_sound p q : forallb (check_move alpha beta p q) wires = true -> is_step m llr (state p) (state q).
  Proof.
    intros H j Hj. apply (forallb_map _ _ _ _ H), andb_true_iff in Hj as [Htop Hmove].
    apply Qle_bool_Rle in Htop. rewrite Q2R_literal in Htop. change (fst _) with (key j) in Htop, Hmove.
    destruct (Qcompare_spec (get p (key j)) (get q (key j))) as [Hsame | Hrise |]; [| | discriminate].
    - apply Qeq_eqR in Hsame. unfold state. split; [| intros Hrise; exfalso]; lra.
    - apply Qlt_Rlt in Hrise. apply andb_true_iff in Hmove as [Hp Hq].
      split; [unfold state; lra | split; now apply supported_sound].
  Qed.

  Lemma summit_sound c x : check_summit wires beliefs c x = true -> is_summit m c llr (state x).
  Proof.
    destruct c; [exact (constant_sound 1 x) |].
    intros H v Hv. apply (forallb_map _ _ _ _ H), Qle_bool_Rle in Hv. now rewrite belief_correct, Q2R_literal in Hv.
  Qed.

  Lemma climb_sound c rest : forall p, is_reached m llr (state p) ->
    check_climb alpha beta wires beliefs c p rest = true -> exists x, is_reached m llr x /\ is_summit m c llr x.
  Proof.
    induction rest as [| next rest IH]; cbn [check_climb]; intros p Hp.
    - exists (state p). auto using summit_sound.
    - destruct (forallb _ _) eqn:Hstep; [| discriminate].
      apply IH, (reached_step _ _ _ _ Hp), step_sound, Hstep.
  Qed.

  Lemma ascent_sound c points :
    check_ascent alpha beta wires beliefs c points = true -> exists x, is_reached m llr x /\ is_summit m c llr x.
  Proof.
    destruct points as [| first rest]; [discriminate |]. intros H. apply andb_true_iff in H as [Hstart Hclimb].
    eapply climb_sound, Hclimb. apply reached_start, (constant_sound (-1)), Hstart.
  Qed.
End Rules.
