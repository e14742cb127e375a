(** Small facts that show the definitions at work, for a reader who audits Model.v. Nothing depends on them. *)

From Coq Require Import List QArith Rbase Lra.
From Threshold Require Import Model Monotone Checker Reflection Soundness.
Import ListNotations.

(** * Parallel edges and isolated nodes *)

(** Nodes 0 and 1 are joined twice, and node 3 has no edge. *)
Definition doubled : model := Model [(0, 1); (0, 1); (0, 2); (1, 2)]%nat [3; 3; 3; 2]%Z 1 0.

(** Message 0 goes from node 0 to node 1. It ignores message 1, on its own edge, and hears message 3, on the twin. *)
Example a_parallel_edge_is_an_input : inputs doubled 0 = [3; 5]%nat.
Proof. reflexivity. Qed.

Example every_check_of_an_isolated_node_is_unsatisfied : map (unsatisfied doubled) (nodes doubled) = [0; 0; 1; 2]%Z.
Proof. reflexivity. Qed.

(** * The paper's (5,3) set, K2,3 *)

Definition k23 (alpha : Q) : model :=
  Model [(0, 1); (0, 3); (0, 4); (2, 1); (2, 3); (2, 4)]%nat [3; 3; 3; 3; 3]%Z alpha 0.

(** The state with one value on the messages that leave the hubs 0 and 2, and another on those that enter them. *)
Definition hubs (leaving entering : Q) : list Q := concat (repeat [leaving; entering] 6).

Example k23_has_threshold_minus_a_third : is_threshold (k23 1) Saturation (-1 # 3).
Proof.
  apply check_sound with (x := hubs (-1) (-1 # 3))
                         (points := [hubs (-1) (-1); hubs (-1) (-1 # 3); hubs (1 # 3) 1; hubs 1 1]).
  reflexivity.
Qed.

(** With scale 1/2 the two claims part. *)
Example scaled_k23_decides_above_minus_six_elevenths : is_threshold (k23 (1 # 2)) Decision (-6 # 11).
Proof.
  apply check_sound with (x := hubs (-1 # 11) (2 # 11))
                         (points := [hubs (-1) (-1); hubs (-1) (-1 # 2); hubs (-1 # 11) (2 # 11)]).
  reflexivity.
Qed.

Example scaled_k23_saturates_above_zero : is_threshold (k23 (1 # 2)) Saturation 0.
Proof.
  apply check_sound with (x := hubs 1 1) (points := [hubs (-1) (-1); hubs (-1) (-1 # 2); hubs 1 1]).
  reflexivity.
Qed.

(** * A supremum that is not attained *)

(** One edge between columns of weight 2: each message is the response to 1 + lambda. *)
Definition link : model := Model [(0, 1)]%nat [2; 2]%Z 1 0.

Example the_link_has_threshold_zero : is_threshold link Saturation 0.
Proof. apply check_sound with (x := [1; 1]%Q) (points := [[-1; -1]; [1; 1]]%Q). reflexivity. Qed.

Example the_link_has_no_bad_equilibrium_at_zero : ~ has_bad_equilibrium link Saturation (common 0).
Proof.
  intros (x & Hx & j & Hj & Hbad). rewrite (Hx j Hj) in Hbad. unfold update in Hbad.
  assert (Hdrive : drive link (common 0) x j = 1%R).
  { destruct Hj as [<- | [<- | []]]; change (Q2R 1 * (0 + 1 + 0) = 1)%R; rewrite Q2R_literal; lra. }
  change (offset link) with 0%Q in Hbad. rewrite Hdrive, Q2R_literal in Hbad.
  pose proof (respond_pieces 0 1 (Rle_refl 0)). simpl in *. lra.
Qed.
