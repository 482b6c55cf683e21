# Which K each model tries, and its default rule. A result keeps the rule that it was made with.

# Ranges of K ----------------------------------------------------------------------------------

# The largest cut of a tree that has `found` clusters. Cuts cost little, and these leave room for a
# much smaller rho.
tree_range <- function(found) {
  max(20, 3 * found)
}

# The largest K of a mixture. Each K is a fit, and a few past the tree's count show if more help.
mixture_range <- function(found) {
  max(10, ceiling(1.2 * found) + 2)
}

# Rows of the tree that gives that count.
range_rows <- 10000

# A factorisation's default range grows by this step while more components could win. A step's cost
# rises with K, so steps are short.
grown_step <- 3

# It ends this many past the chosen K, to show what more would bring.
spare_candidates <- 2

# It ends at this K in any case, since the time grows with the square of K.
most_grown <- 64

# Rules ----------------------------------------------------------------------------------------

# The settings of the one rule in src/rust/src/select/rule.rs. All are in nats, except the share
# and the ceiling.
new_rule <- function(
  lambda, # The penalty for a component, or its upper bound if one of the next two is set.
  lambda_floor = NULL, # The penalty is the best fit's mean misfit, but at least this.
  lambda_budget = NULL, # The penalty falls with K, while lambda times the chosen K is this or more.
  tolerance = NULL, # Choose at this rho. Without it, take the first stable interval.
  width_floor, # A stable interval is at least this wide,
  width_share = 0, # and this share of the rho at which the smallest K takes over,
  width_ceiling = NULL, # unless that is more than this many times the best fit's mean misfit.
  trust_largest = FALSE, # Whether the largest K's whole interval counts.
  flat_only = FALSE, # Whether a width counts only from where every misfit is below rho.
  weighted = TRUE, # Whether components count by their weight.
  preset = "default", # With "paper", `lambda` is in the discrepancy's own unit, not in nats.
  poor_fit = Inf # A mean misfit that suggests more components than any candidate has.
) {
  as.list(environment())
}

# The discrepancy is near zero for any unimodal cluster, so the tolerance decides, and the penalty
# only breaks ties. It must stay far below the weight of the rarest cluster.
tree_rule <- function(tolerance) {
  new_rule(lambda = 1e-6, tolerance = tolerance, width_floor = tolerance / 2, trust_largest = TRUE)
}

# The broad level drops the splits of groups that overlap, and those that gain less than the
# penalty. The penalty is higher for few rows, where a handful of them can lie apart by chance.
broad_changes <- function(rho, lambda, rows) {
  list(rho = 1.6 * rho, lambda = max(lambda, 0.005 + 8 / rows))
}

# The fine level's rho is just above the splits of a unimodal cluster. Among cells those score less,
# since small groups are discounted.
fine_changes <- function(rho, is_cells) {
  list(rho = rho * if (is_cells) 0.5 else 0.75)
}

# Given clusterings seldom follow the tree, so a finer one usually has a little less misfit. The
# penalty stops that gain from favouring clusterings that halve a unimodal cluster. It is higher for
# few rows, where the tree is less certain.
labeling_rule <- function(tolerance, rows) {
  utils::modifyList(tree_rule(tolerance), list(lambda = max(0.01, 0.3 / sqrt(rows))))
}

# For given clusterings under any other discrepancy. Nothing here depends on the candidates, so one
# that loses cannot change the winner. The projected KL sees three axes, so it is smaller, and its
# penalty follows its sampling error.
labeling_kl_rule <- function(projected, rows) {
  if (projected) {
    lambda <- min(1.7 / sqrt(min(rows, graph_rows)), 0.03)
    new_rule(lambda, lambda_budget = 0.15, width_floor = 0.05, trust_largest = TRUE)
  } else {
    new_rule(0.05, lambda_budget = 0.15, width_floor = 0.2, trust_largest = TRUE)
  }
}

# A component must lower the mean misfit by 0.05 nats, and by less from K = 4 up. Two equal clusters
# five standard deviations apart just reach the least width, and one half-normal cluster does not.
mixture_rule <- new_rule(
  lambda = 0.05,
  lambda_budget = 0.15,
  width_floor = 0.2,
  width_share = 0.2,
  width_ceiling = 2,
  poor_fit = 0.4
)

# With no variance to fit, overdispersion is a large misfit that more components do remove.
poisson_rule <- utils::modifyList(mixture_rule, list(width_ceiling = 6))

# A line must lower the mean misfit by `lambda`, which splitting a skewed error or a slight curve
# does not. The discrepancy already corrects for overfitting of few rows.
likelihood_rule <- new_rule(lambda = 0.03, tolerance = 0.05, width_floor = 0.1, poor_fit = 0.4)

# For lines under a named discrepancy. Misfit shows in one response only, so it is smaller than
# between clusters.
regression_rule <- utils::modifyList(mixture_rule, list(lambda = 0.04, width_floor = 0.1))

# As for the tree, the tolerance decides. The penalty stops a component from winning by reducing a
# pattern that is barely there. In real data even the best fit leaves some misfit, and a component
# must then remove as much.
pattern_rule <- function(signed) {
  tolerance <- variance_nats(pattern_tolerance[[if (signed) "signed" else "nonnegative"]])
  new_rule(5 * tolerance, lambda_floor = tolerance, tolerance = tolerance, width_floor = tolerance)
}

# A signature is kept if it gains this many nats for each mutation, in the samples that show it
# best. Real samples differ from their best fit by about twice that, and a look-alike removes part
# of it. Each signature counts alike, so a rare one is not forgiven for being rare, and the penalty
# only breaks ties.
reference_rule <- new_rule(
  lambda = 1e-6,
  tolerance = 0.01,
  width_floor = 0.005,
  trust_largest = TRUE,
  weighted = FALSE
)

# For the paper's discrepancy, a sum of histogram estimates with the standard `error`. Nothing finer
# can be resolved. A component must also remove as much misfit as the best fit still has.
factorisation_rule <- function(error) {
  width <- max(2 * error, 0.05)
  new_rule(
    lambda = 3 * error,
    lambda_floor = 0.2 * error,
    width_floor = width,
    width_share = 0.2,
    width_ceiling = 3,
    poor_fit = 5 * max(width, 0.2)
  )
}

# The paper's own penalty only separates the lines of a plot. For flow cytometry its authors use
# this number divided by the rows.
paper_lambda <- 0.01
paper_flow_penalty <- 10

# The paper gives no width, so each is set on its examples of that kind. That for flow cytometry
# best predicts each of samples 1 to 6 from the other five: see inst/benchmarks/bench-flow.R. A
# factorisation's misfit is a sum over the features, and so is larger.
paper_widths <- c(clustering = 0.2, flow = 0.3, factorisation = 0.75)

# The paper weighs the components of a mixture, and not those of a factorisation.
paper_rule <- function(recipe, rows) {
  new_rule(
    lambda = if (recipe == "flow") paper_flow_penalty / rows else paper_lambda,
    width_floor = paper_widths[[recipe]],
    trust_largest = TRUE,
    flat_only = TRUE,
    weighted = recipe != "factorisation",
    preset = "paper"
  )
}

# A choice is a close call if another K wins within this factor of its rho, or of a stable width.
close_call <- 1.5

# Splits of a unimodal cluster come that near to the tree's rho, so its factor is smaller. This one
# is 5% of the gap.
close_call_in_tree <- 1.2

# The share of reruns whose K lies in the stated range.
range_coverage <- 0.9

# A change happens "often" from this share of reruns, and below it "sometimes".
often_share <- 1 / 3
