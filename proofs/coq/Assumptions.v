(** The statements of the main theorems and the axioms that they rest on, printed for the record. *)

From Coq Require Import List QArith Rbase.
From Threshold Require Import Model Checker Soundness.

Check check_sound.
Check safe_above.
Check unsafe_below.

Definition main_theorems := (check_sound, safe_above, unsafe_below).
Print Assumptions main_theorems.
