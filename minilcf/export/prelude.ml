(* The rules of minilcf's kernel that HOL Light lacks, derived from its own rules
   of natural deduction. Nothing here or below searches, rewrites or calls a decision procedure. *)

let minilcf_cut lemmas th = rev_itlist PROVE_HYP lemmas th;;

let minilcf_ext th =
  let eq = ABS (rand (lhand (concl th))) th in
  TRANS (SYM (ETA_CONV (lhand (concl eq)))) (TRANS eq (ETA_CONV (rand (concl eq))));;

let minilcf_true,minilcf_not,minilcf_and,minilcf_or,minilcf_if =
  let p = `p:bool` and q = `q:bool` and r = `r:bool` and falsity = `F` in
  let not_p = mk_neg p and not_q = mk_neg q in
  let absurd negation th = MP (NOT_ELIM negation) th in
  let refute tm th = NOT_INTRO (DISCH tm th) in
  let by_cases yes no = DISJ_CASES (SPEC p EXCLUDED_MIDDLE) yes no in
  let true_def = DEDUCT_ANTISYM_RULE TRUTH (DISCH falsity (ASSUME falsity)) in
  let not_def =
    DEDUCT_ANTISYM_RULE (NOT_INTRO (ASSUME (mk_imp(p,falsity)))) (NOT_ELIM (ASSUME not_p)) in
  let and_def =
    let both = ASSUME (mk_conj(p,q)) and denial = mk_imp(p,not_q) in
    let denied th = absurd (ASSUME (mk_neg denial)) (DISCH p th) in
    DEDUCT_ANTISYM_RULE
      (CONJ (CCONTR p (denied (CONTR not_q (absurd (ASSUME not_p) (ASSUME p)))))
            (CCONTR q (denied (ASSUME not_q))))
      (refute denial (absurd (MP (ASSUME denial) (CONJUNCT1 both)) (CONJUNCT2 both))) in
  let or_def =
    DEDUCT_ANTISYM_RULE
      (by_cases (DISJ1 (ASSUME p) q) (DISJ2 p (UNDISCH (ASSUME (mk_imp(not_p,q))))))
      (DISCH not_p (DISJ_CASES (ASSUME (mk_disj(p,q)))
                               (CONTR q (absurd (ASSUME not_p) (ASSUME p))) (ASSUME q))) in
  let if_def =
    let conditional = mk_cond(p,q,r) and clauses = ISPECL [q; r] COND_CLAUSES in
    let given value = AP_THM (AP_THM (AP_TERM (rator (rator (rator conditional))) value) q) r in
    let yes = TRANS (given (EQT_INTRO (ASSUME p))) (CONJUNCT1 clauses)
    and no = TRANS (given (EQF_INTRO (ASSUME not_p))) (CONJUNCT2 clauses)
    and both = ASSUME (mk_conj(mk_imp(p,q),mk_imp(not_p,r))) in
    DEDUCT_ANTISYM_RULE
      (by_cases (EQ_MP (SYM yes) (UNDISCH (CONJUNCT1 both)))
                (EQ_MP (SYM no) (UNDISCH (CONJUNCT2 both))))
      (CONJ (DISCH p (EQ_MP yes (ASSUME conditional)))
            (DISCH not_p (EQ_MP no (ASSUME conditional)))) in
  true_def,not_def,and_def,or_def,if_def;;

(* Return th with exactly these hypotheses and this conclusion, or fail. HOL Light treats
   hypotheses that differ only in bound names as one, so it may have discharged more of them. *)
let minilcf_conclude hypotheses conclusion th =
  if forall (fun h -> exists (aconv h) hypotheses) (hyp th)
  then itlist ADD_ASSUM hypotheses (EQ_MP (REFL conclusion) th)
  else failwith "minilcf: the theorem has a hypothesis that the recorded one has not";;
