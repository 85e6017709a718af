/** A ball in the middle of the domain, in any dimension. */
export default {
  physics: 'rho',
  initial(point, parameters) {
    let squared = 0;
    for (let k = 1; k <= parameters.dimensions; k++)
      squared += (point[`x${k}`] - 0.5 * (parameters[`xprobmin${k}`] + parameters[`xprobmax${k}`])) ** 2;
    return { rho: squared < 0.2 ** 2 ? 2 : 0.5 };
  },
};
